MATCH (process:Process)
RETURN process.name AS name, process.active AS active, process.revision AS revision
ORDER BY name
