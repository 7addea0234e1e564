// Makes the ledger agree with the store again, once the payments of a trial are gone.
MATCH (arrival:Arrival)
WHERE arrival.number > $after AND arrival.day IN $days
WITH collect(arrival) AS arrivals, sum(arrival.count) AS gone
MATCH (ledger:Ledger)
SET ledger.payments = ledger.payments - gone
FOREACH (arrival IN arrivals | DELETE arrival)
