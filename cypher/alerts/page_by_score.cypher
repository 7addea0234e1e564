MATCH (alert:Alert)
USING INDEX alert:Alert(score, id)
WHERE alert.score <= $after_value AND alert.id IS NOT NULL
  AND ($after_id IS NULL OR alert.score < $after_value OR alert.id < $after_id)
// The filter goes here.
WITH alert ORDER BY alert.score DESC, alert.id DESC LIMIT $limit
RETURN properties(alert) AS alert
