UNWIND $ids AS id
MATCH (:Alert {id: id})-[:INVOLVES]->(customer:Customer)
WITH DISTINCT customer
MATCH (customer)<-[:INVOLVES]-(other:Alert)
WHERE NOT other.id IN $ids
  AND (NOT $free OR other.case_id IS NULL AND other.status <> 'dismissed')
WITH DISTINCT other
WHERE $after_id IS NULL OR other.score < $after_score OR other.score = $after_score AND other.id < $after_id
RETURN other.id AS id
ORDER BY other.score DESC, id DESC
LIMIT $limit
