MATCH (backtest:Backtest {status: 'queued'})
RETURN backtest.id AS id
ORDER BY id
LIMIT 1
