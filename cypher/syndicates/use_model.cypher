MATCH (model:Model)
SET model.in_use = coalesce(model.version = $version, false)
