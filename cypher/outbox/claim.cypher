// A claim only moves `due` on, by the server's clock. So whatever a dead consumer held falls due again by itself.
MATCH (delivery:Delivery)
USING INDEX SEEK delivery:Delivery(destination, due)
WHERE delivery.destination = $name AND delivery.due <= timestamp()
WITH delivery ORDER BY delivery.destination, delivery.due, delivery.id LIMIT $limit
SET delivery.due = timestamp() + $lease_ms
RETURN delivery.id AS id, delivery.type AS type, delivery.subject AS subject, delivery.body AS body,
  delivery.attempts AS attempts
