MATCH (entry:Audit)
USING INDEX entry:Audit(subject, id)
WHERE entry.subject = $subject AND entry.id < $before
  AND ($kind IS NULL OR entry.kind = $kind) AND ($by IS NULL OR entry.by = $by)
RETURN properties(entry) AS entry
ORDER BY entry.id DESC
LIMIT $limit
