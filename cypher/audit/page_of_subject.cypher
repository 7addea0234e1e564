MATCH (entry:Audit)
USING INDEX entry:Audit(subject, id)
WHERE entry.subject = $subject AND entry.id < $before
  AND ($kind IS NULL OR entry.kind = $kind) AND ($by IS NULL OR entry.by = $by)
WITH entry ORDER BY entry.subject DESC, entry.id DESC LIMIT $limit
RETURN properties(entry) AS entry
