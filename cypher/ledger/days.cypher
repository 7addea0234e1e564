MATCH (arrival:Arrival)
WHERE $first_day <= arrival.day <= $last_day
RETURN arrival.day AS day, min(arrival.first) AS first, max(arrival.last) AS last, sum(arrival.count) AS count
ORDER BY day
