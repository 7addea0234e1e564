MATCH (delivery:Delivery {destination: $name})
WHERE delivery.id > $after
RETURN delivery {.id, .type, .subject, .created, .attempts, .error, next_attempt: delivery.due * 1000} AS delivery
ORDER BY delivery.id
LIMIT $limit
