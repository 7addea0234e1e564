// Hands each rule the payments of one card, oldest first: all of them (`whole`), and those at each single merchant.
// `$merchants` holds the merchants in view, each with what is usual there. A rule returns the payments that meet it.
UNWIND $cards AS card
CALL (card) {
  MATCH (trx:Trx)
  USING INDEX SEEK trx:Trx(sender, time)
  WHERE trx.sender = card AND trx.time >= $from AND trx.time <= $to
  WITH trx, $merchants[trx.receiver] AS shop
  WHERE shop IS NOT NULL AND trx.receiver <> card AND trx.type IN $types
    AND NOT coalesce(trx.status, '') IN $failed AND NOT coalesce(trx.country, '') IN $foreign
  WITH {id: trx.id, time: trx.time, merchant: trx.receiver, shop: shop,
    amount: trx.amount * $factors[coalesce(trx.currency, '')]} AS payment
  WHERE payment.amount >= $min_amount AND payment.amount > 0
  ORDER BY payment.time, payment.merchant, payment.amount, payment.id
  RETURN collect(payment) AS all_payments
}
CALL (all_payments) {
  RETURN all_payments AS payments, true AS whole
  UNION ALL
  UNWIND all_payments AS payment
  WITH payment.merchant AS merchant, collect(payment) AS payments
  WHERE size(payments) >= $min_repeats
  RETURN payments, false AS whole
}
CALL (card, payments, whole) {
// The rules go here.
}
UNWIND met AS payment
RETURN rule, collect(DISTINCT payment.id) AS ids
