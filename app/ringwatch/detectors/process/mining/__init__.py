"""Discovers a procedure from a log that itself holds noise and fraud."""
