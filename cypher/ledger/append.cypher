MATCH (ledger:Ledger {id: 'payments'})
SET ledger.arrivals = ledger.arrivals + 1, ledger.payments = ledger.payments + $count,
  ledger.received = coalesce(ledger.received, 0) + $count
WITH ledger.arrivals AS number
UNWIND $blocks AS block
CREATE (:Arrival {number: number, day: block.day, first: block.first, last: block.last, count: block.count, rows: block.rows})
