MATCH (group:CashOutGroup {id: $id})
RETURN group.body AS body, group.current AS current
