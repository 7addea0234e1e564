MATCH (sweep:Sweep {id: $id})
RETURN properties(sweep) AS sweep, sweep.status = 'running' AND sweep.lease < timestamp() AS abandoned
