MATCH (saved:ParameterSet {detector: $detector})
WHERE $name IS NULL OR saved.name = $name
RETURN properties(saved) AS saved
ORDER BY saved.name, saved.version DESC
