MATCH (entry:Allowance)
WHERE (entry.removed IS NOT NULL OR entry.expires < $now) AND $detector IN entry.suppressed_for
RETURN count(entry) AS entries
