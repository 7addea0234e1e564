MATCH (chunk:ImportChunk {name: $name, number: $number})
RETURN chunk.data AS data
