// Several payments in a row have the same amount, and it is not a price that many of the merchant's customers pay.
UNWIND [
  i IN range(0, size(payments) - $min_repeats)
  WHERE abs(payments[i + 1].amount - payments[i].amount) <= $equal_tolerance * payments[i].amount
] AS first
WITH payments[first..first + $min_repeats] AS met
WHERE all(
  payment IN met WHERE abs(payment.amount - met[0].amount) <= $equal_tolerance * met[0].amount
    AND NOT payment.amount IN payment.shop.prices
)
RETURN 'equal_amounts' AS rule, met
