MATCH (import:Import)
WHERE import.started <= $started AND (import.started < $started OR import.id < $id)
RETURN import.record AS record, import.saved AS saved
ORDER BY import.started DESC, import.id DESC
LIMIT $limit
