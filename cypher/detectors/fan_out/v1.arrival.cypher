// The template tries every start between a centre's first and last anchor, so two anchors are enough.
WITH payment
WHERE payment.type = 'transfer' OR ($include_purchases AND payment.type = 'purchase')
CALL (payment) {
  MATCH (earlier:Trx) USING INDEX SEEK earlier:Trx(sender, time)
  WHERE earlier.sender = payment.sender AND earlier.time >= payment.time - $window AND earlier.time <= payment.time
    AND (earlier.type = 'transfer' OR ($include_purchases AND earlier.type = 'purchase'))
  RETURN earlier ORDER BY earlier.sender, earlier.time LIMIT 1
}
UNWIND [earlier, payment] AS anchor
RETURN anchor
