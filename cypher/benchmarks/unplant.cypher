// Takes out the payments of one trial, and the ledger's record of them.
MATCH (trx:Trx)
WHERE trx.id STARTS WITH $prefix
CALL (trx) { DETACH DELETE trx } IN TRANSACTIONS OF 10000 ROWS
WITH count(*) AS deleted
MATCH (ledger:Ledger)
SET ledger.payments = ledger.payments - deleted
WITH ledger
MATCH (arrival:Arrival)
WHERE arrival.number > $after AND arrival.day IN $days
DELETE arrival
