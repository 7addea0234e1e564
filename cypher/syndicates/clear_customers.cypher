MATCH (customer:Customer)
WHERE customer.analysis <> $run
WITH customer LIMIT $limit
SET customer += $blank
REMOVE customer:HighRisk:MediumRisk:LowRisk
RETURN count(*) AS cleared
