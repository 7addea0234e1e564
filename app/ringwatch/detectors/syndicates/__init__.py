"""Syndicates: who is central in the payment network, who belongs together, and which groups deserve a look."""

from ringwatch.detectors.syndicates.engine import Engine

__all__ = ["Engine"]
