// The first write takes the lock before the test.
MATCH (backtest:Backtest {id: $id})
SET backtest.lease = backtest.lease + 0
WITH backtest
WHERE backtest.status = 'queued'
SET backtest.status = 'running', backtest.lease = timestamp() + $lease_ms
RETURN backtest.request AS request
