"""Process fraud: cases that stray from the standard procedure."""

from typing import Any


def __getattr__(name: str) -> Any:
    """`Engine` brings in the database's driver, which checking a file has no use for."""
    if name == "Engine":
        from ringwatch.detectors.process.engine import Engine

        return Engine
    raise AttributeError(name)
