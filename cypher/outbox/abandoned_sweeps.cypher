// Those that no worker will take over. The first write takes the lock, so that each is reported once.
MATCH (sweep:Sweep {status: 'running'})
WHERE sweep.lease < timestamp() AND sweep.reported IS NULL
  AND (sweep.trigger = 'command' OR sweep.attempts >= $most_attempts)
SET sweep.attempts = sweep.attempts
WITH sweep
WHERE sweep.reported IS NULL
SET sweep.reported = true
RETURN sweep.id AS id
