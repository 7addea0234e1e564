// The payment may be the purchase. Or it is a hop, and then the buyer is someone whom it can reach in the hops left.
RETURN payment AS anchor
UNION
WITH payment
WHERE $include_refunds OR payment.type <> 'refund'
WITH payment, CASE WHEN $tolerance IS NOT NULL THEN $tolerance + 1e-9 END AS slack
WITH payment, slack, reduce(
  reached = [payment.receiver], hops IN range(2, $max_hops) |
  reached + COLLECT {
    UNWIND reached AS payer
    MATCH (hop:Trx) USING INDEX SEEK hop:Trx(sender, time)
    WHERE hop.sender = payer AND hop.time >= payment.time AND hop.time <= payment.time + $window
      AND ($include_refunds OR hop.type <> 'refund')
      // Two hops of one ring are both within the tolerance of one price.
      AND (slack IS NULL OR coalesce(hop.currency, '') <> coalesce(payment.currency, '')
        OR abs(hop.amount - payment.amount) <= slack * (hop.amount + payment.amount))
    WITH DISTINCT hop.receiver AS payee
    WHERE NOT payee IN reached
    RETURN payee
  }
) AS buyers
UNWIND buyers AS buyer
MATCH (purchase:Trx) USING INDEX SEEK purchase:Trx(sender, time)
WHERE purchase.sender = buyer AND payment.time - $window <= purchase.time <= payment.time
  AND purchase.type = 'purchase'
  AND (slack IS NULL OR coalesce(purchase.currency, '') <> coalesce(payment.currency, '')
    OR abs(purchase.amount - payment.amount) <= slack * purchase.amount)
RETURN purchase AS anchor
