-- Purchases whose money can come back. Customers may repeat here: the Cypher has the last word.
WITH RECURSIVE
  movable AS (SELECT * FROM payments WHERE sender <> receiver AND ($include_refunds OR type <> 'refund')),
  -- In a ring, everyone both pays and is paid.
  paid AS MATERIALIZED (SELECT * FROM movable WHERE sender IN (SELECT receiver FROM movable)),
  hops AS MATERIALIZED (SELECT *, time // $window AS period FROM paid WHERE receiver IN (SELECT sender FROM paid)),
  walk(time, amount, currency, value, seller, period, customer, deadline, depth) AS (
    -- Joining by period keeps a hub's other weeks out of the join.
    SELECT time, amount, currency, value, receiver, period, sender, time + $window, 0
    FROM hops
    WHERE type = 'purchase' AND time BETWEEN $from AND $to
    UNION
    SELECT walk.time, walk.amount, walk.currency, walk.value, seller, walk.period, hop.sender, max(hop.time), depth + 1
    FROM walk
    JOIN (SELECT *, unnest([period, period - 1]) AS since FROM hops) AS hop
      ON hop.receiver = walk.customer AND hop.since = walk.period
    WHERE depth < $max_hops AND customer <> seller AND (depth + 1 < $max_hops OR hop.sender = seller)
      AND hop.time BETWEEN walk.time AND deadline
      AND ($tolerance::DOUBLE IS NULL OR CASE
        WHEN hop.currency = walk.currency THEN abs(hop.amount - walk.amount) <= walk.amount * ($tolerance + 1e-9)
        ELSE abs(hop.value - walk.value) <= walk.value * ($tolerance + 1e-9)
      END)
    GROUP BY walk.time, walk.amount, walk.currency, walk.value, seller, walk.period, hop.sender, depth
  )
SELECT time, amount FROM walk WHERE customer = seller
