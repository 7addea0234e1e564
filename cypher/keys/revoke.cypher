MATCH (key:ApiKey {id: $id})
SET key.revoked = coalesce(key.revoked, $now)
RETURN key.name AS name, key.role AS role, key.revoked = $now AS was_live
