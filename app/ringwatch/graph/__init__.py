"""Access to Neo4j: the driver, queries, migrations and GDS projections."""
