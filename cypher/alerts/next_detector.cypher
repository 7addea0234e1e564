MATCH (alert:Alert)
USING INDEX SEEK alert:Alert(detector)
WHERE alert.detector > $after
RETURN alert.detector AS detector
ORDER BY detector
LIMIT 1
