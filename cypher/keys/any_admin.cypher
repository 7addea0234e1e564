RETURN EXISTS { (:ApiKey {role: 'admin'}) } AS found
