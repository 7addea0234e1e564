// The demo takes an empty database, or one that it has had before.
WITH EXISTS { (:Demo) } OR NOT EXISTS { (:Trx) } AS free
FOREACH (_ IN CASE WHEN free THEN [1] ELSE [] END | MERGE (:Demo))
RETURN free
