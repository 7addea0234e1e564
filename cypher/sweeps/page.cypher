MATCH (sweep:Sweep)
WHERE sweep.id < $before
RETURN properties(sweep) AS sweep, sweep.status = 'running' AND sweep.lease < timestamp() AS abandoned
ORDER BY sweep.id DESC
LIMIT $limit
