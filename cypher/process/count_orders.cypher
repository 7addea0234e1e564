MATCH (order:Order) WHERE order.process = $process AND order.id IS NOT NULL
RETURN count(*) AS orders
