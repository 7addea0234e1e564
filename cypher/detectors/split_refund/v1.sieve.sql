-- Purchases after which the buyer gets two or more smaller payments from the seller, or from those whom the seller
-- pays. A busy buyer's purchases are kept as they are: the Cypher has the limit, and reports what it leaves out.
WITH
  movable AS NOT MATERIALIZED (
    SELECT *, time // $window AS period FROM payments WHERE sender <> receiver AND ($include_refunds OR type <> 'refund')
  ),
  -- Joining by period keeps a customer's other weeks out of the join.
  parts AS MATERIALIZED (
    SELECT *, unnest([period, period - 1]) AS since
    FROM movable WHERE receiver IN (SELECT sender FROM movable WHERE type = 'purchase')
  ),
  buyers AS MATERIALIZED (SELECT receiver AS buyer, since, count(*) > 100 AS busy FROM parts GROUP BY ALL HAVING count(*) > 1),
  purchases AS MATERIALIZED (
    SELECT movable.*, busy, row_number() OVER () AS number
    FROM movable JOIN buyers ON buyer = sender AND since = period
    WHERE type = 'purchase' AND time BETWEEN $from AND $to AND receiver IN (SELECT sender FROM movable)
  ),
  smaller AS MATERIALIZED (
    SELECT number, purchase.time, purchase.amount, purchase.receiver AS seller, part.sender, part.since
    FROM purchases AS purchase JOIN parts AS part ON part.receiver = purchase.sender AND part.since = purchase.period
    WHERE NOT busy AND part.time BETWEEN purchase.time AND purchase.time + $window
      AND ($tolerance::DOUBLE IS NULL
        OR CASE WHEN part.currency = purchase.currency THEN part.amount < purchase.amount ELSE part.value < purchase.value END)
  ),
  funded AS (
    SELECT DISTINCT sender AS seller, receiver AS sender, unnest([period, period - 1]) AS since
    FROM movable WHERE sender IN (SELECT seller FROM smaller) AND receiver IN (SELECT sender FROM smaller)
  )
SELECT time, amount FROM purchases WHERE busy
UNION ALL
SELECT time, amount
FROM (
  SELECT * FROM smaller WHERE sender = seller
  UNION ALL
  SELECT * FROM smaller SEMI JOIN funded USING (seller, sender, since)
)
GROUP BY number, time, amount
HAVING count(*) > 1
