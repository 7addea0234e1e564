// More than once, the card pays several times what is usual at that merchant.
WITH payments WHERE whole
WITH [payment IN payments WHERE payment.amount >= $large_factor * payment.shop.usual] AS met
WHERE size(met) >= 2
RETURN 'large_amount' AS rule, met
