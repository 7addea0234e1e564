// A refund cycle at the default parameters, as a quantified path pattern that follows relationships.
MATCH (purchase:Trx)
WHERE $from <= purchase.time <= $to AND purchase.type = 'purchase'
MATCH (buyer:Customer)-[:TRX_S]->(purchase)-[:TRX_R]->(seller:Customer)
MATCH (seller) ((payers:Customer)-[:TRX_S]->(hops:Trx
  WHERE hops.time >= purchase.time AND hops.time <= purchase.time + $window AND hops.type <> 'refund'
    AND abs(hops.amount - purchase.amount) <= purchase.amount * (0.2 + 2.4e-15)
)-[:TRX_R]->(:Customer)){1,3} (buyer)
WITH [buyer] + payers AS ring, hops
WHERE all(at IN range(1, size(hops) - 1) WHERE hops[at - 1].time <= hops[at].time)
  AND all(at IN range(1, size(ring) - 1) WHERE NOT ring[at] IN ring[..at])
RETURN DISTINCT [customer IN ring | customer.id] AS customers
