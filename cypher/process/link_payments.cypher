MATCH (order:Order) WHERE order.awaits IS NOT NULL
MATCH (trx:Trx {id: order.awaits})
WITH order, trx LIMIT $limit
REMOVE order.awaits
MERGE (order)-[:PAID_BY]->(trx)
WITH order.process AS name, count(*) AS linked
MATCH (process:Process {name: name})
SET process.revision = randomUUID()
RETURN linked
