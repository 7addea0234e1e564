-- Payments that open a window with enough parties, and more than their centre's history explains.
WITH
  counted AS NOT MATERIALIZED (
    SELECT sender AS centre, receiver AS party, time, amount, ($window + 3) // 4 AS step
    FROM payments
    WHERE (type = 'transfer' OR ($include_purchases AND type = 'purchase')) AND sender <> receiver
  ),
  starts AS MATERIALIZED (
    SELECT centre, time, amount, (time - (time % step + step) % step) // step AS number,
      count(DISTINCT party) OVER (PARTITION BY centre ORDER BY time RANGE BETWEEN CURRENT ROW AND $window FOLLOWING) AS parties
    FROM counted
    WHERE time BETWEEN $from AND $to + $window
    QUALIFY parties >= $min_count
  ),
  visits AS (
    SELECT *, lag(number) OVER (PARTITION BY centre, party ORDER BY number) AS previous
    FROM (
      SELECT centre, party, (time - (time % step + step) % step) // step AS number
      FROM counted
      WHERE centre IN (SELECT centre FROM starts)
    )
  ),
  windows AS (
    SELECT centre, number, count(*) AS parties
    FROM (SELECT centre, unnest(range(greatest(number - 3, previous + 1), number + 1)) AS number FROM visits)
    GROUP BY ALL
  ),
  history AS (
    SELECT centre, number, greatest(
      0,
      max(parties) OVER (own RANGE BETWEEN 3 + $history // (($window + 3) // 4) PRECEDING AND 4 PRECEDING),
      max(parties) OVER (own RANGE BETWEEN 5 FOLLOWING AND 4 + $history // (($window + 3) // 4) FOLLOWING)
    ) AS usual
    FROM windows
    WINDOW own AS (PARTITION BY centre ORDER BY number)
  )
SELECT time, amount, centre FROM starts JOIN history USING (centre, number) WHERE parties >= $min_ratio * usual - 1e-9
