MATCH (alert:Alert)
WHERE alert.detector IN $detectors
WITH alert LIMIT 5000
DETACH DELETE alert
RETURN count(*) AS deleted
