MATCH (seed:Seed)
WHERE $after IS NULL OR seed.id > $after
RETURN seed.id AS id, seed.seed_sources AS sources
ORDER BY id
LIMIT $limit
