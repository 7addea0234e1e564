"""Event logs: XES, MXML, tables and JSON objects in, and orders with their events into the database."""
