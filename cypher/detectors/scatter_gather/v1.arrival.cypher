// The source is the payment's sender, or someone who paid the sender. The template tries every start between a
// source's first and last anchor, so two anchors are enough.
WITH payment
WHERE payment.type = 'transfer' OR ($include_purchases AND payment.type = 'purchase')
UNWIND [payment.sender] + COLLECT {
  MATCH (scatter:Trx) USING INDEX SEEK scatter:Trx(receiver, time)
  WHERE scatter.receiver = payment.sender AND scatter.time >= payment.time - $window AND scatter.time <= payment.time
    AND (scatter.type = 'transfer' OR ($include_purchases AND scatter.type = 'purchase'))
  RETURN DISTINCT scatter.sender
} AS source
UNWIND COLLECT {
  MATCH (first:Trx) USING INDEX SEEK first:Trx(sender, time)
  WHERE first.sender = source AND first.time >= payment.time - $window AND first.time <= payment.time
    AND (first.type = 'transfer' OR ($include_purchases AND first.type = 'purchase'))
  RETURN first ORDER BY first.sender, first.time LIMIT 1
} + COLLECT {
  MATCH (last:Trx) USING INDEX SEEK last:Trx(sender, time)
  WHERE last.sender = source AND last.time >= payment.time - $window AND last.time <= payment.time
    AND (last.type = 'transfer' OR ($include_purchases AND last.type = 'purchase'))
  RETURN last ORDER BY last.sender DESC, last.time DESC LIMIT 1
} AS anchor
RETURN anchor
