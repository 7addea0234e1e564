-- Transfers whose money can come back. A walk that meets a busy customer or spreads wide is kept as it is: the Cypher
-- has the limits, and reports what they leave out.
WITH RECURSIVE
  movable AS (
    SELECT * FROM payments
    WHERE (type = 'transfer' OR ($include_purchases AND type = 'purchase')) AND sender <> receiver
  ),
  -- In a ring, everyone both pays and is paid.
  paid AS MATERIALIZED (SELECT * FROM movable WHERE sender IN (SELECT receiver FROM movable)),
  hops AS MATERIALIZED (
    SELECT *, row_number() OVER () AS number, time // $window AS period
    FROM paid WHERE receiver IN (SELECT sender FROM paid)
  ),
  -- Joining by period keeps a customer's other weeks out of the join.
  onward AS MATERIALIZED (SELECT *, unnest([period, period - 1]) AS since FROM hops),
  busy AS MATERIALIZED (SELECT sender, since FROM onward GROUP BY ALL HAVING count(*) > 100),
  walk(anchor, customer, arrival, depth, kept) AS (
    SELECT number, receiver, hops.time, 1, busy.sender IS NOT NULL
    FROM hops LEFT JOIN busy ON busy.sender = receiver AND since = period
    WHERE hops.time BETWEEN $from AND $to
    UNION ALL
    SELECT anchor, customer, arrival, depth, bool_or(stops) OVER own OR count(*) OVER own > 100
    FROM (
      SELECT anchor, hop.receiver AS customer, min(hop.time) AS arrival, depth + 1 AS depth,
        bool_or(hop.receiver = first.sender OR busy.sender IS NOT NULL) AS stops
      FROM walk
      JOIN hops AS first ON first.number = anchor
      JOIN onward AS hop ON hop.sender = walk.customer AND hop.since = first.period
      LEFT JOIN busy ON busy.sender = hop.receiver AND busy.since = first.period
      WHERE NOT kept AND depth < $max_hops AND hop.time BETWEEN walk.arrival AND first.time + $window
        AND ($tolerance::DOUBLE IS NULL OR CASE
          WHEN hop.currency = first.currency THEN abs(hop.amount - first.amount) <= first.amount * ($tolerance + 1e-9)
          ELSE abs(hop.value - first.value) <= first.value * ($tolerance + 1e-9)
        END)
      GROUP BY anchor, hop.receiver, walk.depth
    )
    WINDOW own AS (PARTITION BY anchor)
  )
SELECT time, amount FROM hops WHERE number IN (SELECT anchor FROM walk WHERE kept)
