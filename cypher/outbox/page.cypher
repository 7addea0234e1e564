MATCH (delivery:Delivery {destination: $name})
WHERE delivery.id > $after
WITH delivery ORDER BY delivery.destination, delivery.id LIMIT $limit
RETURN delivery {.id, .type, .subject, .created, .attempts, .error, next_attempt: delivery.due * 1000} AS delivery
