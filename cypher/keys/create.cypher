CREATE (:ApiKey {hash: $hash, name: $name, role: $role, created: $now})
