UNWIND $destinations AS destination
UNWIND $events AS event
CREATE (:Delivery {
  destination: destination, id: event.id, type: $type, subject: event.subject, body: event.body, created: $now,
  attempts: 0, due: timestamp()
})
