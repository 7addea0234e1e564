"""The local Neo4j: fetch, verify, start, stop."""
