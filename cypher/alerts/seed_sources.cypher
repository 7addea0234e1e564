UNWIND $ids AS id
MATCH (customer:Customer {id: id})
SET customer.seed_sources = customer.seed_sources
RETURN id, coalesce(customer.seed_sources, []) AS sources
