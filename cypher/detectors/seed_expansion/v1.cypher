// One hop downstream. Each entry is a customer and the times at which their payments have not been followed yet.
UNWIND $frontier AS entry
CALL (entry) {
  MATCH (payment:Trx) USING INDEX SEEK payment:Trx(sender, time)
  WHERE payment.sender = entry.customer AND payment.time >= entry.from AND payment.time <= entry.to
    AND payment.receiver <> entry.customer AND payment.amount >= $min_amount
  WITH payment ORDER BY payment.time, payment.id
  RETURN payment.receiver AS reached, payment.currency AS currency, count(*) AS count, sum(payment.amount) AS total,
    min(payment.time) AS time, collect(payment.id)[0] AS payment
}
RETURN entry.customer AS customer, reached, currency, count, total, time, payment
