MATCH (destination:Destination {name: $name})
CALL () {
  UNWIND $ids AS id
  MATCH (delivery:Delivery {destination: $name, id: id})
  DELETE delivery
  RETURN count(*) AS delivered
}
SET destination.delivered = coalesce(destination.delivered, 0) + delivered, destination.last_delivery = $now
