MATCH (process:Process {name: $process})
MATCH (procedure:Procedure {process: $process, version: coalesce($version, process.active)})
RETURN procedure.version AS version, procedure.digest AS digest
