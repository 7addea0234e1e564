CREATE (entry:Allowance)
SET entry = $entry, entry.suppressed_for = []
