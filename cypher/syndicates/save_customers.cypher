// Neo4j Browser colours by label, so the level is one too.
UNWIND $rows AS row
MATCH (customer:Customer {id: row.id})
WITH customer, row, coalesce(customer.level, '') <> coalesce(row.level, '') AS moved
SET customer += row, customer.analysis = $run
WITH customer, row WHERE moved
REMOVE customer:HighRisk:MediumRisk:LowRisk
FOREACH (_ IN CASE row.level WHEN 'high' THEN [1] ELSE [] END | SET customer:HighRisk)
FOREACH (_ IN CASE row.level WHEN 'medium' THEN [1] ELSE [] END | SET customer:MediumRisk)
FOREACH (_ IN CASE row.level WHEN 'low' THEN [1] ELSE [] END | SET customer:LowRisk)
