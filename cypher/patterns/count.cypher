MATCH (trx:Trx)
WHERE $start <= trx.time <= $end
RETURN count(*) AS count
