UNWIND $ids AS id
MATCH (payment:Trx {sender: id})
USING INDEX SEEK payment:Trx(sender, time)
WHERE $start <= payment.time <= $end AND payment.receiver <> id
WITH id AS sender, payment.receiver AS receiver, count(*) AS payments, sum(payment.amount) AS amount
WHERE receiver IN $ids
RETURN sender, receiver, payments, round(amount, 8) AS amount
ORDER BY sender, receiver
