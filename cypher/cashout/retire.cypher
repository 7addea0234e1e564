MATCH (group:CashOutGroup)
WHERE group.current AND NOT group.id IN $kept
SET group.current = false
