CREATE (:Backtest {id: $id, status: 'queued', request: $request, by: $by, created: $now, lease: 0})
