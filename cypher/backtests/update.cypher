MATCH (backtest:Backtest {id: $id})
SET backtest += $properties, backtest.lease = timestamp() + $lease_ms
