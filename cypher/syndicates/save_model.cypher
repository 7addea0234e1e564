OPTIONAL MATCH (earlier:Model)
WITH coalesce(max(earlier.version), 0) + 1 AS version
CREATE (:Model {version: version, in_use: false, record: $record, trees: $trees, encoder: $encoder})
RETURN version
