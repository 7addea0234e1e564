CREATE CONSTRAINT import_id IF NOT EXISTS FOR (import:Import) REQUIRE import.id IS UNIQUE;
CREATE INDEX import_started IF NOT EXISTS FOR (import:Import) ON (import.started);
CREATE CONSTRAINT import_chunk_key IF NOT EXISTS FOR (chunk:ImportChunk) REQUIRE (chunk.name, chunk.number) IS UNIQUE;
