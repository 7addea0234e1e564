UNWIND $statuses AS status
MATCH (alert:Alert)
USING INDEX SEEK alert:Alert(status, score, id)
WHERE alert.status = status AND alert.score >= $min_score AND alert.id IS NOT NULL
