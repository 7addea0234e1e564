MATCH (process:Process {name: $process})
MATCH (procedure:Procedure) WHERE procedure.process = $process AND procedure.version IS NOT NULL
RETURN procedure {.process, .version, .digest, .origin, .by, .created, .backtest,
                  active: coalesce(procedure.version = process.active, false)} AS procedure
ORDER BY procedure.version DESC
