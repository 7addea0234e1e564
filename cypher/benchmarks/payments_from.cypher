MATCH (trx:Trx)
WHERE trx.time >= $start
WITH trx ORDER BY trx.time LIMIT $most
RETURN trx {.id, .time, .sender, .receiver, .amount_text, .currency, .type, .product} AS trx
