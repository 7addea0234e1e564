MATCH (delivery:Delivery {destination: $name})
WHERE delivery.id IS NOT NULL AND delivery.attempts > 0
SET delivery.due = timestamp(), delivery.attempts = 0
RETURN count(*) AS events
