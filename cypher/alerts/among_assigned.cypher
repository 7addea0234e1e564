MATCH (alert:Alert)
USING INDEX alert:Alert(assignee, status, score, id)
WHERE alert.assignee IS NOT NULL AND alert.status IS NOT NULL AND alert.score IS NOT NULL AND alert.id IS NOT NULL
