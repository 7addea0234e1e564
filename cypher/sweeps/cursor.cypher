MATCH (cursor:Cursor {key: $key})
RETURN cursor.arrival AS arrival, cursor.inputs AS inputs
