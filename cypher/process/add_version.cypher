CREATE (procedure:Procedure)
SET procedure = $properties
