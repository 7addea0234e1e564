// With no wait, `due` becomes null: the event is kept, and no longer offered.
UNWIND $events AS event
MATCH (delivery:Delivery {destination: $name, id: event.id})
SET delivery.due = timestamp() + event.wait_ms, delivery.attempts = event.attempts,
  delivery.error = coalesce(event.error, delivery.error)
