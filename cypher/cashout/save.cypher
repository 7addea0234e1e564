UNWIND $groups AS found
MERGE (group:CashOutGroup {id: found.id})
SET group += found, group.current = true
