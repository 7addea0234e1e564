"""Process fraud: cases that stray from the standard procedure."""

from ringwatch.detectors.process.engine import Engine

__all__ = ["Engine"]
