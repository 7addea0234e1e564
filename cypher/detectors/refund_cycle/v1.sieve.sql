-- Purchases whose money can come back. Customers may repeat here: the Cypher has the last word.
WITH RECURSIVE
  hops AS NOT MATERIALIZED (
    SELECT *, time // $window AS period FROM payments WHERE sender <> receiver AND ($include_refunds OR type <> 'refund')
  ),
  purchases AS NOT MATERIALIZED (SELECT * FROM hops WHERE type = 'purchase' AND time BETWEEN $from AND $to),
  -- Joining by period keeps a hub's other weeks out of the join.
  last_hops AS (
    SELECT time, sender, receiver, amount, currency, value, unnest([period, period - 1]) AS since
    FROM hops
    WHERE receiver IN (SELECT sender FROM purchases)
  ),
  -- The last hop settles most purchases, so it is taken before the recursion, which holds all its rows in memory.
  walk(time, amount, currency, value, seller, period, customer, deadline, depth) AS (
    SELECT sale.time, sale.amount, sale.currency, sale.value, sale.receiver, sale.period, hop.sender, hop.time, 1
    FROM purchases AS sale
    JOIN last_hops AS hop ON hop.receiver = sale.sender AND hop.since = sale.period
    WHERE hop.time BETWEEN sale.time AND sale.time + $window
      AND ($tolerance::DOUBLE IS NULL OR CASE
        WHEN hop.currency = sale.currency THEN abs(hop.amount - sale.amount) <= sale.amount * ($tolerance + 1e-9)
        ELSE abs(hop.value - sale.value) <= sale.value * ($tolerance + 1e-9)
      END)
    UNION
    SELECT sale.time, sale.amount, sale.currency, sale.value, seller, sale.period, hop.sender, max(hop.time), depth + 1
    FROM (SELECT *, unnest([period, period + 1]) AS until FROM walk WHERE depth < $max_hops AND customer <> seller) AS sale
    JOIN hops AS hop ON hop.receiver = sale.customer AND hop.period = sale.until
    WHERE hop.time BETWEEN sale.time AND deadline AND (depth + 1 < $max_hops OR hop.sender = seller)
      AND ($tolerance::DOUBLE IS NULL OR CASE
        WHEN hop.currency = sale.currency THEN abs(hop.amount - sale.amount) <= sale.amount * ($tolerance + 1e-9)
        ELSE abs(hop.value - sale.value) <= sale.value * ($tolerance + 1e-9)
      END)
    GROUP BY sale.time, sale.amount, sale.currency, sale.value, seller, sale.period, hop.sender, depth
  )
SELECT time, amount FROM walk WHERE customer = seller
