MATCH (sweep:Sweep {id: $id})
SET sweep.attempts = sweep.attempts
WITH sweep
WHERE sweep.worker = $worker AND sweep.status = 'running'
SET sweep += $properties, sweep.lease = timestamp() + $lease_ms
RETURN sweep.id AS id
