MATCH (key:ApiKey)
WHERE key.id IS NOT NULL AND ($id IS NULL OR key.id = $id)
RETURN key {.id, .name, .role, .created, .expires, .revoked} AS key
ORDER BY key.created, key.id
