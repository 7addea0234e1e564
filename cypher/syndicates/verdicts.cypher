// Confirming an alert marks its customers as seeds, and a seed is fraud whatever else was dismissed.
// The earliest alert with that verdict gives the label its case and its date.
CALL () {
  MATCH (customer:Seed)
  OPTIONAL MATCH (alert:Alert {status: 'confirmed'})-[:INVOLVES]->(customer)
  RETURN customer, alert, true AS fraud
  UNION ALL
  MATCH (alert:Alert {status: 'dismissed'})-[:INVOLVES]->(customer:Customer&!Seed)
  RETURN customer, alert, false AS fraud
}
WITH customer, fraud, alert ORDER BY alert.last_payment, alert.id
WITH customer, fraud, collect(alert)[0] AS first
RETURN customer.id AS id, fraud, first.last_payment AS date, first.id AS case
