-- Payments that open a window with enough more between the same two customers.
SELECT time, amount
FROM payments
WHERE sender <> receiver
QUALIFY lead(time, $min_count - 1) OVER (PARTITION BY sender, receiver ORDER BY time) <= time + $window
