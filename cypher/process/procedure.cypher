MATCH (procedure:Procedure {process: $process, version: $version})
RETURN procedure.pnml AS pnml
