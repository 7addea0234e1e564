MATCH (arrival:Arrival)
WHERE $first_day <= arrival.day <= $last_day
RETURN arrival.rows AS rows
