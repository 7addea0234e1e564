MATCH (model:Model {in_use: true})
RETURN model.version AS version
