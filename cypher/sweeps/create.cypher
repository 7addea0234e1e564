CREATE (sweep:Sweep {
  id: $id, status: 'queued', request: $request, trigger: $trigger, by: $by, created: $now, attempts: 0, coverage: '{}',
  new_alerts: 0, updated_alerts: 0
})
RETURN properties(sweep) AS sweep, false AS abandoned
