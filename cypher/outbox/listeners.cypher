MATCH (destination:Destination)
WHERE $type IN destination.events
RETURN collect(destination.name) AS names
