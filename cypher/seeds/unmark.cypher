// Without a source, every mark goes.
UNWIND $ids AS id
MATCH (customer:Customer:Seed {id: id})
SET customer.seed_sources = [other IN customer.seed_sources WHERE other <> $source]
FOREACH (_ IN CASE WHEN customer.seed_sources = [] THEN [1] ELSE [] END | REMOVE customer:Seed, customer.seed_sources)
RETURN id
