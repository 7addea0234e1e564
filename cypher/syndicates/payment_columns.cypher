MATCH (trx:Trx)
WHERE $start <= trx.time <= $end AND trx.sender IS NOT NULL AND trx.receiver IS NOT NULL
RETURN collect(trx.time) AS time, collect(trx.sender) AS sender, collect(trx.receiver) AS receiver,
  collect(toFloat(coalesce(trx.amount, 0))) AS amount, collect(coalesce(trx.currency, '')) AS currency,
  collect(coalesce(trx.type, 'transfer')) AS type
