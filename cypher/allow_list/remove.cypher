// The node stays: sweeps must learn that what it suppressed is to be searched for again.
MATCH (entry:Allowance {id: $id})
SET entry.removed = coalesce(entry.removed, $now)
RETURN entry.removed = $now AS was_there
