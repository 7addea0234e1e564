// The payment may be the purchase, a part that reaches the buyer, or the seller's payment to an intermediary.
RETURN payment AS anchor
UNION
MATCH (purchase:Trx) USING INDEX SEEK purchase:Trx(sender, time)
WHERE purchase.sender = payment.receiver AND purchase.time >= payment.time - $window AND purchase.time <= payment.time
  AND purchase.type = 'purchase'
RETURN purchase AS anchor
UNION
MATCH (part:Trx) USING INDEX SEEK part:Trx(sender, time)
WHERE part.sender = payment.receiver AND part.time >= payment.time AND part.time <= payment.time + $window
WITH DISTINCT part.receiver AS buyer
MATCH (purchase:Trx) USING INDEX SEEK purchase:Trx(sender, receiver, time)
WHERE purchase.sender = buyer AND purchase.receiver = payment.sender
  AND purchase.time >= payment.time - $window AND purchase.time <= payment.time AND purchase.type = 'purchase'
RETURN purchase AS anchor
