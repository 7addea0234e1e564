// A sweep from the command line is not taken over: whoever ended it meant to.
MATCH (sweep:Sweep)
WHERE sweep.status IN ['queued', 'running'] AND sweep.trigger <> 'command'
  AND (sweep.status = 'queued' OR sweep.lease < timestamp() AND sweep.attempts < $most_attempts)
RETURN sweep.id AS id
ORDER BY id
LIMIT 10
