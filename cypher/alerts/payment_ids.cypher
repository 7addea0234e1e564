MATCH (alert:Alert {id: $id})
RETURN alert.transactions AS ids, alert.match AS strongest
