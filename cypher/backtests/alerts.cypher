MATCH (alert:Alert {detector: $detector})
RETURN alert.id AS id, alert.status AS status, alert.score AS score,
  alert.first_payment AS first_payment, alert.last_payment AS last_payment
