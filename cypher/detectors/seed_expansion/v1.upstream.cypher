// One hop upstream: who paid these customers, and how late.
UNWIND $frontier AS entry
CALL (entry) {
  MATCH (payment:Trx) USING INDEX SEEK payment:Trx(receiver, time)
  WHERE payment.receiver = entry.customer AND payment.time >= entry.from AND payment.time <= entry.to
    AND payment.sender <> entry.customer AND payment.amount >= $min_amount
  WITH payment ORDER BY payment.time DESC, payment.id
  RETURN payment.sender AS reached, payment.currency AS currency, count(*) AS count, sum(payment.amount) AS total,
    max(payment.time) AS time, collect(payment.id)[0] AS payment
}
RETURN entry.customer AS customer, reached, currency, count, total, time, payment
