MERGE (import:Import {id: $properties.id})
SET import = $properties
