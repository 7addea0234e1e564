UNWIND $ids AS id
MATCH (alert:Alert {id: id})
UNWIND alert.customers AS customer
WITH collect(DISTINCT customer) AS customers
CALL (customers) {
  UNWIND customers AS id
  MATCH (:Customer {id: id})<-[:INVOLVES]-(other)
  RETURN other
  UNION
  MATCH (other:PartlyLinked)
  WHERE any(id IN other.customers WHERE id IN customers)
  RETURN other
}
WITH other
WHERE NOT other.id IN $ids
  AND (NOT $free OR other.case_id IS NULL AND other.status <> 'dismissed')
  AND ($after_id IS NULL OR other.score < $after_score OR other.score = $after_score AND other.id < $after_id)
RETURN other.id AS id
ORDER BY other.score DESC, id DESC
LIMIT $limit
