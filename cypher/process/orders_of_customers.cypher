UNWIND $customers AS id
MATCH (customer:Customer {id: id})
CALL (customer) {
  MATCH (customer)-[:PLACED]->(order:Order)
  RETURN order
  UNION
  MATCH (customer)-[:TRX_S]->(:Trx)<-[:PAID_BY]-(order:Order)
  WHERE order.customer IS NULL
  RETURN order
}
WITH DISTINCT order
WHERE (order.flagged OR NOT $flagged)
  AND EXISTS { (process:Process {name: order.process}) WHERE process.active IS NOT NULL }
WITH order, [-coalesce(order.last, 0), order.process, order.id] AS key
WHERE $after IS NULL OR key > $after
RETURN key
ORDER BY key
LIMIT $limit
