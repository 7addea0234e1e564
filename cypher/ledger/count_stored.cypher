MATCH (trx:Trx)
RETURN count(trx) AS count
