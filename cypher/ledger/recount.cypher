MATCH (ledger:Ledger {id: 'payments'})
CALL () { MATCH (arrival:Arrival) RETURN sum(arrival.count) AS payments }
CALL () { MATCH (cursor:Cursor) DELETE cursor }
SET ledger.payments = payments
