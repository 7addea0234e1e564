MATCH (entry:Allowance)
WHERE entry.id < $before AND ($id IS NULL OR entry.id = $id) AND ($customer IS NULL OR $customer IN entry.customers)
WITH entry,
  CASE WHEN entry.removed IS NOT NULL THEN 'removed' WHEN entry.expires < $now THEN 'expired' ELSE 'active' END AS status
WHERE $status IS NULL OR status = $status
RETURN entry {.*, status: status} AS entry
ORDER BY entry.id DESC
LIMIT $limit
