UNWIND $ids AS id
MERGE (order:Order {process: $process, id: id})
// The write takes the lock, so the events read below are all there are.
SET order.id = id
RETURN order {.*} AS order, [(order)-[:HAS_EVENT]->(event) | [event.id, event.digest]] AS events
