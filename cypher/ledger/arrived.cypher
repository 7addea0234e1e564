MATCH (arrival:Arrival)
WHERE arrival.number > $after
RETURN arrival.day AS day, min(arrival.first) AS first, max(arrival.last) AS last, sum(arrival.count) AS count
ORDER BY day
