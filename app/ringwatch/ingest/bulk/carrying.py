"""What a store without payments holds, such as keys and schedules, and whether the store may be replaced."""

import time
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any

import neo4j
from neo4j.exceptions import DriverError, Neo4jError

from ringwatch.embedded.database import Database
from ringwatch.graph.client import Graph, query
from ringwatch.resources import MIGRATIONS

MOST_NODES = 100_000
SETTLE_SECONDS = 1.0
# These are made anew by the migrations and by the import itself.
_REMADE = ["Migration", "Lock", "Ledger"]
_PAYMENTS = {"Trx", "Customer", "Product", "Arrival"}


@dataclass(frozen=True)
class Node:
    labels: tuple[str, ...]
    properties: dict[str, Any]


def held(graph: Graph) -> list[Node] | None:
    """The nodes to carry over, or None where the store holds more than can be."""
    schema = "".join(path.read_text(encoding="utf-8") for path in MIGRATIONS.glob("*.cypher"))
    schema += query("migrations/prepare_lock")
    if any(f" {index['name']} " not in schema for index in graph.read("ingest/index_names")):
        return None
    with graph.session() as session:
        return _nodes(session)


def freeze(stack: ExitStack, database: Database, expected: list[Node]) -> bool:
    """Whether the store is as it was and nobody else is connected. Payments are locked out until `stack` ends."""
    server = database.running()
    if server is None:
        return False
    graph = stack.enter_context(Graph(server))
    # By the time the stack ends, the server that this transaction talks to is gone.
    stack.enter_context(suppress(DriverError, Neo4jError))
    session = stack.enter_context(graph.driver.session(database=server.database))
    with graph.own_errors():
        tx = session.begin_transaction(timeout=0)
        tx.run(query("ledger/lock")).consume()
        return _alone(tx) and _nodes(tx) == expected


def _alone(tx: neo4j.Transaction) -> bool:
    # The server takes a moment to see our own earlier connections close, and a command that has just started it
    # takes a moment to connect.
    time.sleep(SETTLE_SECONDS)
    return bool(tx.run(query("ingest/connections")).value() == [1])


def _nodes(runner: neo4j.Session | neo4j.Transaction) -> list[Node] | None:
    [size] = runner.run(query("ingest/store_size")).data()
    if size["relationships"] or size["nodes"] > MOST_NODES:
        return None
    rows = runner.run(query("ingest/other_nodes"), remade=_REMADE)
    nodes = [Node(tuple(sorted(row["labels"])), row["properties"]) for row in rows]
    return None if any(_PAYMENTS.intersection(node.labels) for node in nodes) else nodes
