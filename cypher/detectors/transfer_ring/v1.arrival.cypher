// The payment may open a ring. Or it follows another transfer, and then the origin is someone whom it can reach.
RETURN payment AS anchor
UNION
WITH payment
WHERE (payment.type = 'transfer' OR ($include_purchases AND payment.type = 'purchase')) AND EXISTS {
  MATCH (before:Trx) USING INDEX SEEK before:Trx(receiver, time)
  WHERE before.receiver = payment.sender AND before.time >= payment.time - $window AND before.time <= payment.time
    AND (before.type = 'transfer' OR ($include_purchases AND before.type = 'purchase'))
}
WITH payment, CASE WHEN $tolerance IS NOT NULL THEN $tolerance + 1e-9 END AS slack
WITH payment, slack, reduce(
  layers = [[payment.receiver]], hops IN range(3, $max_hops) |
  layers + [COLLECT {
    UNWIND layers[-1] AS payer
    MATCH (hop:Trx) USING INDEX SEEK hop:Trx(sender, time)
    WHERE hop.sender = payer AND hop.time >= payment.time AND hop.time <= payment.time + $window
      AND (hop.type = 'transfer' OR ($include_purchases AND hop.type = 'purchase'))
      // Two hops of one ring are both within the tolerance of one amount.
      AND (slack IS NULL OR coalesce(hop.currency, '') <> coalesce(payment.currency, '')
        OR abs(hop.amount - payment.amount) <= slack * (hop.amount + payment.amount))
    WITH DISTINCT hop.receiver AS payee
    WHERE none(layer IN layers WHERE payee IN layer)
    RETURN payee
  }]
) AS layers
UNWIND layers AS layer
UNWIND layer AS origin
MATCH (first:Trx) USING INDEX SEEK first:Trx(sender, time)
WHERE first.sender = origin AND first.time >= payment.time - $window AND first.time <= payment.time
  AND (slack IS NULL OR coalesce(first.currency, '') <> coalesce(payment.currency, '')
    OR abs(first.amount - payment.amount) <= slack * first.amount)
RETURN first AS anchor
