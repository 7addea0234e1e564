MATCH (schedule:Schedule {name: $name})
WITH schedule, properties(schedule) AS before
DELETE schedule
RETURN before
