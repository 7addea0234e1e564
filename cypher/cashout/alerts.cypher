MATCH (alert:Alert)
WHERE alert.id IN $ids
RETURN alert.id AS id
