// One page of a process's orders, each with its events as they were recorded. They are aligned outside the database.
MATCH (order:Order)
WHERE order.process = $process AND order.id > $after
WITH order ORDER BY order.process, order.id LIMIT $limit
RETURN order {.*, payer: head([(order)-[:PAID_BY]->(trx) | trx.sender])} AS order,
       COLLECT {
         MATCH (order)-[:HAS_EVENT]->(event)
         RETURN [event.activity, event.lifecycle, event.time, event.start, event.resource, event.instance]
         ORDER BY event.position
       } AS events
