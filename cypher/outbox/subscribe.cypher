MERGE (destination:Destination {name: $name})
SET destination.events = $events
