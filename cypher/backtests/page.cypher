MATCH (backtest:Backtest)
WHERE $first <= backtest.id < $before
WITH backtest ORDER BY backtest.id DESC LIMIT $limit
RETURN backtest {.*, rings: CASE WHEN $with_rings THEN backtest.rings END} AS backtest,
  backtest.status = 'running' AND backtest.lease < timestamp() AS abandoned
