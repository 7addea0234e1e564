MATCH (customer:Customer)
WHERE customer.community IS NOT NULL
WITH customer, toFloat(coalesce(customer[$sort], 0)) * $sign AS value
WHERE $after_id IS NULL OR value > $after_value OR (value = $after_value AND customer.id > $after_id)
WITH customer ORDER BY value, customer.id LIMIT $limit
RETURN properties(customer) AS customer
