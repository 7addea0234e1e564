CREATE (saved:ParameterSet)
SET saved = $saved
