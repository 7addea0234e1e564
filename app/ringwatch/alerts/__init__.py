"""Findings kept as alerts, and the work that people do on them."""
