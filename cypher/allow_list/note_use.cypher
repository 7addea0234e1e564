UNWIND $ids AS id
MATCH (entry:Allowance {id: id})
SET entry.suppressed_for = [other IN entry.suppressed_for WHERE other <> $detector] + $detector
