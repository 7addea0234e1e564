// The write takes each alert's lock, so the read that follows sees any other writer's commit.
UNWIND $ids AS id
MERGE (alert:Alert {id: id})
SET alert.revision = coalesce(alert.revision, 0)
RETURN properties(alert) AS alert
