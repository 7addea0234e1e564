MATCH (schedule:Schedule {name: $name})
DELETE schedule
RETURN count(*) AS deleted
