MATCH (alert:Alert)
USING INDEX SEEK alert:Alert(last_payment, first_payment)
WHERE alert.last_payment >= $earliest AND alert.first_payment <= $latest
