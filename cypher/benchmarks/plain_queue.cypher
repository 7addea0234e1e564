MATCH (alert:Alert)
USING SCAN alert:Alert
WHERE alert.status = 'open'
WITH alert ORDER BY alert.score DESC, alert.id DESC LIMIT 51
RETURN properties(alert) AS alert
