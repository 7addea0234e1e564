UNWIND $changes AS change
MATCH (alert:Alert {id: change.id})
SET alert += change.properties, alert.revision = alert.revision + 1, alert.updated = $now
