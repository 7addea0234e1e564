MATCH (model:Model {version: $version})
RETURN model.version AS version, model.in_use AS in_use, model.record AS record, model.trees AS trees,
  model.encoder AS encoder
