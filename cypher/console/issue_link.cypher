CREATE (:SignInLink {hash: $hash, masked: $masked, expires: $expires})
WITH 1 AS issued
MATCH (old:SignInLink)
WHERE old.expires < $now
DELETE old
