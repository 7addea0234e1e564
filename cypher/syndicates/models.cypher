MATCH (model:Model)
WHERE model.version < $before
RETURN model.version AS version, model.in_use AS in_use, model.record AS record
ORDER BY version DESC
LIMIT $limit
