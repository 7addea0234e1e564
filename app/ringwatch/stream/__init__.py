"""Kafka: payments in, dead letters and alerts out."""
