MATCH (group:CashOutGroup {current: $current})
WHERE ($merchant IS NULL OR $merchant IN group.merchants)
  AND ($after IS NULL OR [group.rank, -group.score, group.id] > [$after[0], -$after[1], $after[2]])
RETURN group.body AS body, group.current AS current
ORDER BY group.rank, group.score DESC, group.id
LIMIT $limit
