MERGE (chunk:ImportChunk {name: $name, number: $number})
SET chunk.data = $data
