// Hour: two in three of the payments fall in the hours when few people pay, at merchants that are no night trade.
WITH payments, [
  payment IN payments WHERE NOT payment.shop.nightly AND (payment.time % $day + $day) % $day / $hour IN $quiet_hours
] AS met
WHERE size(met) >= $min_repeats AND 3 * size(met) >= 2 * size(payments)
RETURN 'abnormal_hour' AS rule, met
UNION ALL
// Frequency: four sizeable payments in a day, closer together than the card's own pace makes likely.
// At n payments in a span S, chance puts four within a gap G about n * (n * G / S)^3 / 6 times.
WITH payments, size(payments) AS n
WHERE n >= 4
WITH payments, n, $span / n * (6 * $burst_chance / n) ^ (1.0 / 3) - $resolution AS gap
UNWIND [i IN range(0, n - 4) WHERE payments[i + 3].time - payments[i].time <= gap] AS first
WITH payments[first..first + 4] AS met
WHERE met[3].time - met[0].time < $day
  AND reduce(sum = 0.0, payment IN met | sum + payment.amount) >= 4 * 2 * $typical_amount
RETURN 'abnormal_frequency' AS rule, met
