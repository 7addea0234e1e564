CREATE (key:ApiKey {id: $id, hash: $hash, name: $name, role: $role, created: $now})
