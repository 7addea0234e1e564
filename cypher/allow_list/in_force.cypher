MATCH (entry:Allowance)
WHERE entry.removed IS NULL AND entry.expires >= $now AND coalesce(entry.detector, $detector) = $detector
RETURN entry.id AS id, entry.customers AS customers, $detector IN entry.suppressed_for AS noted
