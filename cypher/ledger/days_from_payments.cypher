MATCH (trx:Trx)
WHERE $start <= trx.time <= $end
WITH trx.time AS time
RETURN (time - (time % $day + $day) % $day) / $day AS day, min(time) AS first, max(time) AS last, count(*) AS count
ORDER BY day
