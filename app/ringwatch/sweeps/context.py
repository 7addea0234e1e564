"""What any run of detectors needs at hand."""

from dataclasses import dataclass
from typing import Self

from ringwatch.detectors.catalog import Catalog
from ringwatch.domain.times import SECOND
from ringwatch.graph.client import Graph
from ringwatch.settings import Settings


@dataclass(frozen=True)
class Context:
    settings: Settings
    graph: Graph
    catalog: Catalog

    @classmethod
    def of(cls, settings: Settings, graph: Graph) -> Self:
        return cls(settings, graph, Catalog(settings.templates))

    @property
    def timeout(self) -> float:
        return self.settings.query_timeout / SECOND
