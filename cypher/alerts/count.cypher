// Follows one of the `among_*` queries.
WITH alert
WHERE alert.status IN $statuses
// The filter goes here.
RETURN alert.detector AS detector, alert.status AS status, count(*) AS alerts
