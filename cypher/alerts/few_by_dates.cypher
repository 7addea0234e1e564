MATCH (alert:Alert)
USING INDEX SEEK alert:Alert(last_payment, first_payment)
WHERE alert.last_payment >= $start AND alert.first_payment <= $end
WITH alert LIMIT $most
RETURN collect(elementId(alert)) AS found
