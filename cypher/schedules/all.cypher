MATCH (schedule:Schedule)
WHERE $name IS NULL OR schedule.name = $name
RETURN properties(schedule) AS schedule
ORDER BY schedule.name
