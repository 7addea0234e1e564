// The write comes before the reads, so they see the last writer's commit.
MERGE (ledger:Ledger {id: 'payments'})
ON CREATE SET ledger.arrivals = 0, ledger.payments = 0
SET ledger.taken = timestamp()
RETURN ledger.arrivals AS arrivals, ledger.payments AS payments
