MATCH (import:Import {id: $id})
RETURN import.record AS record, import.saved AS saved
