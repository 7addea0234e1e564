UNWIND $changes AS change
MATCH (order:Order {process: $process, id: change.id})
WITH order, change, order.customer IS NULL AS unplaced, order.payment IS NULL AS unpaid
SET order += change.properties
FOREACH (properties IN change.events | CREATE (order)-[:HAS_EVENT]->(event:Event) SET event = properties)
WITH order, unplaced, unpaid
CALL (order, unplaced) {
  WITH order WHERE unplaced AND order.customer IS NOT NULL
  MERGE (customer:Customer {id: order.customer})
  CREATE (customer)-[:PLACED]->(order)
}
CALL (order, unpaid) {
  WITH order WHERE unpaid AND order.payment IS NOT NULL
  OPTIONAL MATCH (trx:Trx {id: order.payment})
  SET order.awaits = CASE WHEN trx IS NULL THEN order.payment END
  WITH order, trx WHERE trx IS NOT NULL
  CREATE (order)-[:PAID_BY]->(trx)
}
