MATCH (alert:Alert)
USING INDEX alert:Alert(created, id)
WHERE alert.created <= $after_value AND alert.id IS NOT NULL
  AND ($after_id IS NULL OR alert.created < $after_value OR alert.id < $after_id)
// The filter goes here.
WITH alert ORDER BY alert.created DESC, alert.id DESC LIMIT $limit
RETURN properties(alert) AS alert
