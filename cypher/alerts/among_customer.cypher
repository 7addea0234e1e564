CALL () {
  MATCH (customer:Customer {id: $customer})<-[:INVOLVES]-(alert)
  WHERE NOT alert:PartlyLinked
  RETURN alert
  UNION ALL
  MATCH (alert:PartlyLinked)
  WHERE $customer IN alert.customers
  RETURN alert
}
