MATCH (trx:Trx)
WHERE trx.time >= $start AND trx.time <= $end AND NOT EXISTS { (trx)<-[:EVIDENCE]-() }
WITH trx LIMIT $limit
// Locked, then tested again: a sweep may be citing this payment right now.
SET trx.line = trx.line
WITH trx WHERE NOT EXISTS { (trx)<-[:EVIDENCE]-() }
DETACH DELETE trx
WITH count(*) AS deleted
MATCH (ledger:Ledger {id: 'payments'})
SET ledger.payments = ledger.payments - deleted
RETURN deleted
