MATCH (entry:Audit)
USING INDEX entry:Audit(id)
WHERE entry.id < $before AND ($kind IS NULL OR entry.kind = $kind) AND ($by IS NULL OR entry.by = $by)
WITH entry ORDER BY entry.id DESC LIMIT $limit
RETURN properties(entry) AS entry
