MATCH (found:AlertCase {id: $id})
SET found += $properties, found.revision = found.revision + 1, found.updated = $now
