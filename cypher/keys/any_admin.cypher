RETURN EXISTS { (key:ApiKey {role: 'admin'}) WHERE key.revoked IS NULL AND key.expires IS NULL } AS found
