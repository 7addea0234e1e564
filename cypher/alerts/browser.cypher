MATCH (alert:Alert {id: $id})
CALL (alert) {
  MATCH (alert)-[:EVIDENCE]->(trx:Trx)
  MATCH ring = (:Customer)-[:TRX_S]->(trx)-[:TRX_R]->(:Customer)
  RETURN ring
  UNION
  MATCH (alert)-[:INVOLVES]->(customer:Customer)
  MATCH ring = (customer)
  RETURN ring
}
RETURN ring
