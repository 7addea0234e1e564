"""GDS projections that cannot outlive their use.

A projection lives in the server's heap. Its owner keeps a transaction open that carries its name, and the server ends
that transaction when the owner dies. Any projection of ours without such a transaction is an orphan, and is dropped.
"""

import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import neo4j
from neo4j.exceptions import ClientError

from ringwatch.domain.errors import TooLargeError, UnavailableError
from ringwatch.graph.client import Graph, Row, as_row, query

PREFIX = "ringwatch-"
# The rest of the heap is for the algorithms and for other work.
HEAP_SHARE = 0.5


def run(graph: Graph, text: str, params: Mapping[str, Any], *, timeout: float | None = None) -> list[Row]:
    """Run a query that makes or uses a projection."""
    try:
        with graph.session(_access(graph)) as session:
            return [as_row(record) for record in session.run(neo4j.Query(text, timeout=timeout), dict(params))]
    except ClientError as error:
        if (error.code or "").endswith("ProcedureNotFound"):
            raise UnavailableError("this Neo4j lacks the Graph Data Science plug-in: install GDS 2.13") from error
        raise


@contextmanager
def projection(graph: Graph, *, nodes: int, relationships: int, properties: int = 1) -> Iterator[str]:
    """Reserve a name for a projection of about this size. All projections that start with it are dropped on leaving."""
    drop_orphans(graph)
    _check_room(graph, nodes, relationships, properties)
    name = PREFIX + uuid.uuid4().hex
    with graph.session(_access(graph)) as holder, holder.begin_transaction({"projection": name}, timeout=0) as held:
        held.run(query("graph/ping")).consume()
        try:
            yield name
        finally:
            # A server that is gone has lost its projections, and the first error is the one to report.
            with suppress(UnavailableError):
                for row in run(graph, query("gds/names"), {"prefix": name}):
                    run(graph, query("gds/drop"), row)


def drop_orphans(graph: Graph) -> list[str]:
    # Listed before the holders are, so a projection that starts in between is not taken for an orphan.
    names = [row["name"] for row in run(graph, query("gds/names"), {"prefix": PREFIX})]
    held = tuple(row["name"] for row in run(graph, query("gds/held"), {})) if names else ()
    orphans = [name for name in names if not name.startswith(held)]
    for name in orphans:
        run(graph, query("gds/drop"), {"name": name})
    return orphans


def _check_room(graph: Graph, nodes: int, relationships: int, properties: int) -> None:
    [room] = run(graph, query("gds/estimate"), {"nodes": nodes, "relationships": relationships})
    needed = (room["needed"] + 8 * properties * relationships) / HEAP_SHARE
    if needed > room["heap"]:
        raise TooLargeError(
            f"a graph of {nodes:,} nodes and {relationships:,} links needs a heap of {needed / 2**20:,.0f} MB, and "
            f"Neo4j has {room['heap'] / 2**20:,.0f} MB: raise RINGWATCH_HEAP, or server.memory.heap.max_size on an "
            "outside server"
        )


def _access(graph: Graph) -> str:
    """On a cluster a projection exists on one member, and only the leader can be reached twice in a row."""
    return neo4j.READ_ACCESS if graph.server.bolt_uri.startswith("bolt") else neo4j.WRITE_ACCESS
