UNWIND $changes AS change
MATCH (alert:Alert {id: change.id})
SET alert += change.properties, alert.revision = alert.revision + 1
WITH alert, change
CALL (alert, change) {
  UNWIND change.left AS id
  MATCH (alert)-[link:INVOLVES]->(:Customer {id: id})
  DELETE link
}
CALL (alert, change) {
  UNWIND change.dropped AS id
  MATCH (alert)-[link:EVIDENCE]->(:Trx {id: id})
  DELETE link
}
CALL (alert, change) {
  UNWIND change.joined AS id
  MATCH (customer:Customer {id: id})
  CREATE (alert)-[:INVOLVES]->(customer)
}
CALL (alert, change) {
  UNWIND change.added AS id
  MATCH (trx:Trx {id: id})
  CREATE (alert)-[:EVIDENCE]->(trx)
}
// An order's customer may have made no payment, and so have no node. The label keeps such an alert easy to find.
WITH alert
WHERE COUNT { (alert)-[:INVOLVES]->() } < size(alert.customers)
SET alert:PartlyLinked
