"""From known bad customers to those around them."""

from ringwatch.detectors.expansion.engine import Engine, expand
from ringwatch.detectors.expansion.results import Expansion, Mode

__all__ = ["Engine", "Expansion", "Mode", "expand"]
