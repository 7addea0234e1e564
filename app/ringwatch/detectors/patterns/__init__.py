"""Runs Cypher templates that search outward from an anchor payment."""

from ringwatch.detectors.patterns.engine import Engine

__all__ = ["Engine"]
