// Columns are some ten times as fast to send as records. `collect` drops nulls, so what is absent travels as ''.
MATCH (trx:Trx)
WHERE trx.time >= $from AND trx.time <= $to AND trx.type IN $types
RETURN collect(trx.id) AS id, collect(trx.time) AS time, collect(trx.sender) AS sender,
  collect(trx.receiver) AS receiver, collect(toFloat(trx.amount)) AS amount, collect(trx.type) AS type,
  collect(coalesce(trx.currency, '')) AS currency, collect(coalesce(trx.status, '')) AS status,
  collect(coalesce(trx.country, '')) AS country, collect(coalesce(trx.channel, '')) AS channel,
  collect(coalesce(trx.acquirer, '')) AS acquirer
