// Counts index entries, and reads no alert.
UNWIND $detectors AS detector
UNWIND $statuses AS status
CALL (detector, status) {
  MATCH (alert:Alert)
  USING INDEX SEEK alert:Alert(detector, status, score, id)
  WHERE alert.detector = detector AND alert.status = status AND alert.score >= $min_score AND alert.id IS NOT NULL
  RETURN count(*) AS alerts
}
RETURN detector, status, alerts
