MATCH (trx:Trx)
WHERE trx.time >= $start AND trx.time <= $end
RETURN collect(trx.time) AS time, collect(trx.sender) AS sender, collect(trx.receiver) AS receiver,
  collect(toFloat(trx.amount)) AS amount, collect(coalesce(trx.currency, '')) AS currency, collect(trx.type) AS type
