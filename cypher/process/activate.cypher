MATCH (process:Process {name: $process}), (:Procedure {process: $process, version: $version})
WITH process, process.active AS before
SET process.active = $version
RETURN before
