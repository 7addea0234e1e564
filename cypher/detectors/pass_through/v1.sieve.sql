-- Receipts after which enough may have left, and that end a window with enough more of their kind. After a busy
-- customer's receipts, enough is taken to have left.
WITH
  outs AS MATERIALIZED (
    SELECT *, unnest([time // $max_delay, time // $max_delay - 1]) AS since
    FROM payments
    WHERE (type IN ('transfer', 'withdrawal') OR ($include_purchases AND type = 'purchase')) AND sender <> receiver
      AND sender IN (SELECT receiver FROM payments)
  ),
  payers AS (SELECT sender AS mule, since, count(*) > 100 AS busy FROM outs GROUP BY ALL),
  receipts AS MATERIALIZED (
    SELECT payments.*, since, busy, row_number() OVER () AS number
    FROM payments LEFT JOIN payers ON mule = receiver AND since = time // $max_delay
    WHERE (type = 'transfer' OR ($include_purchases AND type = 'purchase')) AND sender <> receiver
      AND receiver IN (SELECT sender FROM outs)
  ),
  shares AS (
    SELECT number,
      CASE WHEN out.currency = receipt.currency THEN out.amount / receipt.amount ELSE out.value / receipt.value END AS share
    FROM receipts AS receipt JOIN outs AS out ON out.sender = receipt.receiver AND out.since = receipt.since
    WHERE NOT busy AND out.time BETWEEN receipt.time AND receipt.time + $max_delay AND out.receiver <> receipt.sender
  ),
  left_again AS (
    SELECT number FROM shares GROUP BY number
    HAVING $tolerance::DOUBLE IS NULL OR sum(share) FILTER (share <= 1 + $tolerance + 1e-9) >= 1 - $tolerance - 1e-9
  )
SELECT time, amount, receiver AS centre
FROM (SELECT *, coalesce(busy, false) OR number IN (SELECT number FROM left_again) AS passed FROM receipts)
WINDOW own AS (PARTITION BY receiver ORDER BY time RANGE BETWEEN $window PRECEDING AND CURRENT ROW)
QUALIFY passed AND sum(passed::INT) OVER own >= greatest($min_count, $min_share * count(*) OVER own - 1e-9)
