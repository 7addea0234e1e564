// As lock, for alerts that must exist already.
UNWIND $ids AS id
MATCH (alert:Alert {id: id})
SET alert.revision = coalesce(alert.revision, 0)
RETURN properties(alert) AS alert
