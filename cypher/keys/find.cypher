MATCH (key:ApiKey {hash: $hash})
RETURN key.name AS name, key.role AS role
