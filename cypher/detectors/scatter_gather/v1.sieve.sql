-- The payments of a source that reaches one sink through enough others within two periods. A source that pays a busy
-- customer is kept as it is: the Cypher has the limit, and reports what it leaves out.
WITH
  counted AS MATERIALIZED (
    SELECT sender, receiver, time, amount, time // $window AS period
    FROM payments
    WHERE (type = 'transfer' OR ($include_purchases AND type = 'purchase')) AND sender <> receiver
  ),
  pairs AS MATERIALIZED (
    SELECT sender, receiver, since, min(time) AS first, max(time) AS last
    FROM (SELECT *, unnest([period, period - 1]) AS since FROM counted)
    GROUP BY ALL
  ),
  payers AS MATERIALIZED (SELECT sender, since, count(*) AS receivers FROM pairs GROUP BY ALL),
  scatters AS MATERIALIZED (
    SELECT pairs.*, via.receivers > 100 AS busy
    FROM pairs
    JOIN payers AS source ON source.sender = pairs.sender AND source.since = pairs.since
    JOIN payers AS via ON via.sender = pairs.receiver AND via.since = pairs.since
    WHERE source.receivers >= $min_count
  ),
  sources AS (
    SELECT scatters.sender, scatters.since
    FROM scatters JOIN pairs AS gathers ON gathers.sender = scatters.receiver AND gathers.since = scatters.since
    WHERE NOT busy AND gathers.last >= scatters.first AND gathers.receiver <> scatters.sender
    GROUP BY scatters.sender, scatters.since, gathers.receiver
    HAVING count(*) >= $min_count
    UNION
    SELECT sender, since FROM scatters WHERE busy
  )
SELECT time, amount, hash(counted.sender, period) AS centre
FROM counted JOIN sources ON sources.sender = counted.sender AND since = period
