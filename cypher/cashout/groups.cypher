MATCH (group:CashOutGroup)
RETURN group.body AS body, group.current AS current
ORDER BY group.id
