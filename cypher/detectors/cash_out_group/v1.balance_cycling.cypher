// Money comes in, and about as much goes out within days, in one payment or several; and this is the card's habit.
// Files give a repayment either way round. A refund is no money in: it undoes a purchase.
WITH card, payments WHERE whole AND size(payments) >= $min_repeats
CALL (card) {
  MATCH (trx:Trx)
  USING INDEX SEEK trx:Trx(receiver, time)
  WHERE trx.receiver = card AND trx.time >= $from AND trx.time <= $to AND trx.type IN $credit_types
  RETURN trx
  UNION
  MATCH (trx:Trx)
  USING INDEX SEEK trx:Trx(sender, time)
  WHERE $repayments AND trx.sender = card AND trx.time >= $from AND trx.time <= $to AND trx.type = 'repayment'
  RETURN trx
}
WITH payments, trx.time AS time, trx.amount * $factors[coalesce(trx.currency, '')] AS amount
WHERE amount > 0 AND NOT coalesce(trx.status, '') IN $failed
WITH time, amount, [payment IN payments WHERE abs(payment.time - time) <= $cycle_window] AS near
WITH amount, [payment IN near WHERE payment.time >= time] AS after,
  [payment IN near WHERE abs(payment.amount - amount) <= $cycle_tolerance * amount] AS alike
WITH CASE
  WHEN alike <> [] THEN alike[..1]
  WHEN abs(reduce(sum = 0.0, payment IN after | sum + payment.amount) - amount) <= $cycle_tolerance * amount THEN after
END AS answer
WITH count(*) AS credits, collect(DISTINCT answer) AS cycles
WHERE size(cycles) >= $min_repeats AND 3 * size(cycles) >= 2 * credits
UNWIND cycles AS met
RETURN 'balance_cycling' AS rule, met
