RETURN EXISTS { (key:ApiKey {role: 'admin'}) WHERE key.revoked IS NULL } AS found
