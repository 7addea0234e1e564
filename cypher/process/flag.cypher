UNWIND $changes AS change
MATCH (order:Order {process: $process, id: change.id})
SET order.flagged = change.flagged
