// The payments that a community's alert cites: the largest along its heaviest links.
UNWIND $pairs AS pair
MATCH (payment:Trx {sender: pair[0], receiver: pair[1]})
USING INDEX SEEK payment:Trx(sender, receiver, time)
WHERE $from <= payment.time <= $to
WITH payment ORDER BY payment.amount DESC, payment.id LIMIT $limit
RETURN collect(payment.id) AS ids
