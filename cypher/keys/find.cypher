MATCH (key:ApiKey {hash: $hash})
WHERE key.revoked IS NULL AND (key.expires IS NULL OR key.expires > $now)
RETURN key.name AS name, key.role AS role
