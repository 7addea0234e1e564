UNWIND $ids AS id
MATCH (customer:Customer {id: id})
SET customer:Seed
SET customer.seed_sources = [other IN coalesce(customer.seed_sources, []) WHERE other <> $source] + $source
RETURN id
