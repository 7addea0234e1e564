UNWIND $keys AS key
MATCH (order:Order {process: key[0], id: key[1]})
RETURN order {.*, payer: head([(order)-[:PAID_BY]->(trx) | trx.sender])} AS order,
       COLLECT {
         MATCH (order)-[:HAS_EVENT]->(event)
         RETURN [event.activity, event.lifecycle, event.time, event.start, event.resource, event.instance]
         ORDER BY event.position
       } AS events
