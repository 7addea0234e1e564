MATCH (destination:Destination {name: $name})
CALL () {
  MATCH (delivery:Delivery {destination: $name})
  WHERE delivery.id IS NOT NULL
  RETURN count(delivery.due) AS waiting, count(*) - count(delivery.due) AS failed
}
RETURN waiting, failed, coalesce(destination.delivered, 0) AS delivered, destination.last_delivery AS last_delivery
