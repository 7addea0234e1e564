// The template tries every start between a pair's first and last anchor, so two anchors are enough.
CALL (payment) {
  MATCH (earlier:Trx) USING INDEX SEEK earlier:Trx(sender, receiver, time)
  WHERE earlier.sender = payment.sender AND earlier.receiver = payment.receiver
    AND payment.time - $window <= earlier.time <= payment.time
  RETURN earlier ORDER BY earlier.sender, earlier.receiver, earlier.time LIMIT 1
}
UNWIND [earlier, payment] AS anchor
RETURN anchor
