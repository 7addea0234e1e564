UNWIND $ids AS id
MATCH (alert:Alert {id: id})
RETURN properties(alert) AS alert
