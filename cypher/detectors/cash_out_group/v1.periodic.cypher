// Three in four of the payments fall near one day of the month, in several months, and are no small change.
// A price that many of the merchant's customers pay is a subscription.
WITH payments
WHERE size(payments) >= $min_repeats AND payments[-1].time - payments[0].time >= ($min_repeats - 1) * 25 * $day
WITH [payment IN payments | payment {.*, date: date(datetime({epochMillis: payment.time / 1000}))}] AS dated
UNWIND dated[..4] AS anchor
// The distance between two days of the month wraps around the month's end.
WITH size(dated) AS total, anchor, [
  payment IN dated WHERE NOT payment.amount IN payment.shop.prices
    AND NOT $date_slack < abs(payment.date.day - anchor.date.day) < 30 - $date_slack
] AS met
WHERE size(met) >= 0.75 * total
  AND size([i IN range(1, size(met) - 1) WHERE met[i].time - met[i - 1].time >= 15 * $day]) + 1 >= $min_repeats
  AND (
    reduce(ratios = 0.0, payment IN met | ratios + payment.amount / payment.shop.usual) >= 1.5 * size(met)
    OR all(payment IN met WHERE abs(payment.amount - anchor.amount) <= 0.1 * anchor.amount)
  )
RETURN 'periodic' AS rule, met
