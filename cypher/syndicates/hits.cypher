MATCH (alert:Alert)
WHERE NOT alert.detector IN $derived AND $start <= coalesce(alert.last_payment, alert.created) <= $end
RETURN alert.id AS alert, alert.detector AS detector, alert.score AS score, alert.status = 'dismissed' AS dismissed,
  alert.customers AS customers
ORDER BY alert
