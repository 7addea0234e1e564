MATCH (customer:Customer)
RETURN customer.id AS id
ORDER BY COUNT { (customer)<-[:INVOLVES]-() } DESC
LIMIT 1
