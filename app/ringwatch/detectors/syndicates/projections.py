"""Puts a network into GDS.

It goes in as columns of positions, in a fixed order, since Louvain and the samplers depend on the order of the nodes:
a projection from the store would follow the order in which the payments were loaded.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ringwatch.detectors.syndicates.network import Floats, Integers, Network
from ringwatch.graph import gds, gds_client
from ringwatch.graph.client import Graph

Cypher = Callable[[str], str]
"""The text of one of the template's files."""

# A link is held once with its direction, and twice in each of the two undirected projections.
_COPIES = 5
# Besides its weight, a copy is charged its share of the query's parameters and of the algorithms' working memory.
_WORDS_PER_COPY = 4


@dataclass(frozen=True)
class Workspace:
    """Projections that are dropped together."""

    graph: Graph
    gds: Any
    """The `graphdatascience` client."""
    name: str
    cypher: Cypher
    network: Network

    def directed(self) -> Any:
        links = self.network.links
        return self._project("links", "cypher", np.arange(self.network.size), links["sender", "receiver", "amount"])

    def undirected(self, role: str, ties: pl.DataFrame, order: Integers | None = None) -> Any:
        nodes = np.arange(self.network.size) if order is None else order
        return self._project(role, "ties.cypher", nodes, ties["one", "other", "payments"])

    def with_features(self, features: Floats) -> Any:
        ties = self.network.ties["one", "other", "payments"]
        return self._project("features", "features.cypher", np.arange(self.network.size), ties, features.tolist())

    def in_order(self, stream: Any, column: str = "score") -> NDArray[Any]:
        """One column of an algorithm's result, by position."""
        return np.array(stream.sort_values("nodeId")[column].tolist())

    def _project(self, role: str, file: str, nodes: Integers, edges: pl.DataFrame, features: Any = None) -> Any:
        name = f"{self.name}-{role}"
        source, target, weight = (column.to_list() for column in edges)
        params = {"nodes": nodes.tolist(), "source": source, "target": target, "weight": weight, "features": features}
        gds.run(self.graph, self.cypher(file), {"projection": name, **params})
        return self.gds.graph.get(name)


@contextmanager
def workspace(graph: Graph, cypher: Cypher, network: Network, *, words_per_node: int = 0) -> Iterator[Workspace]:
    """Refuses a network that the heap cannot hold."""
    copies = _COPIES * network.links.height + words_per_node * network.size // _WORDS_PER_COPY
    with (
        gds.projection(graph, nodes=3 * network.size, relationships=copies, properties=_WORDS_PER_COPY) as name,
        gds_client.client(graph) as client,
    ):
        yield Workspace(graph, client, name, cypher, network)
