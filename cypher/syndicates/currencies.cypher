UNWIND $samples AS sample
MATCH (trx:Trx {sender: sample[0], receiver: sample[1], time: sample[2]})
RETURN DISTINCT coalesce(trx.currency, '') AS currency
