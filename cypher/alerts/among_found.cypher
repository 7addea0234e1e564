UNWIND $found AS element
MATCH (alert)
WHERE elementId(alert) = element
