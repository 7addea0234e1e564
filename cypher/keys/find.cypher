MATCH (key:ApiKey {hash: $hash})
WHERE key.revoked IS NULL
RETURN key.name AS name, key.role AS role
