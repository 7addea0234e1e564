MATCH (alert:Alert {detector: 'process_deviation'})
WHERE alert.status IN ['confirmed', 'dismissed']
RETURN alert.evidence AS evidence, alert.status = 'confirmed' AS fraud
