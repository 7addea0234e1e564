MATCH (destination:Destination {name: $name})
CALL () {
  MATCH (delivery:Delivery {destination: $name})
  WHERE delivery.id IS NOT NULL
  DELETE delivery
}
DELETE destination
