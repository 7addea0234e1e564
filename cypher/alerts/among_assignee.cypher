MATCH (alert:Alert)
USING INDEX SEEK alert:Alert(assignee, status, score, id)
WHERE alert.assignee = $assignee AND alert.status IS NOT NULL AND alert.score IS NOT NULL AND alert.id IS NOT NULL
