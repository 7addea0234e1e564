// As a receipt, the payment is in the windows that end after it. As a payment out, so are the receipts just before it.
UNWIND CASE
  WHEN payment.type = 'transfer' OR ($include_purchases AND payment.type = 'purchase')
  THEN [[payment.receiver, payment.time], [payment.sender, payment.time - $max_delay]]
  WHEN payment.type = 'withdrawal' THEN [[payment.sender, payment.time - $max_delay]]
END AS side
WITH payment, side[0] AS mule, side[1] AS since
MATCH (anchor:Trx) USING INDEX SEEK anchor:Trx(receiver, time)
WHERE anchor.receiver = mule AND anchor.time >= since AND anchor.time <= payment.time + $window
RETURN anchor
