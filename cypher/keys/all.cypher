MATCH (key:ApiKey)
WHERE $id IS NULL OR key.id = $id
RETURN key {.id, .name, .role, .created, .revoked} AS key
ORDER BY key.created, key.id
