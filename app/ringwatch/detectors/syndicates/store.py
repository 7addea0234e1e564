"""Keeps the latest analysis on the graph: measures on each Customer, and a node for each community."""

import json
import secrets
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict

import polars as pl

from ringwatch.detectors.syndicates.identity import Identity
from ringwatch.detectors.syndicates.results import Analysis, Community, MeasuredCustomer
from ringwatch.graph.client import Graph, Tx, query

CUSTOMERS_PER_WRITE = 5000


@contextmanager
def alone(graph: Graph) -> Iterator[None]:
    """Wait for any other analysis to finish storing. The server frees the lock if this process dies."""
    with graph.session() as session, session.begin_transaction(timeout=0) as held:
        held.run(query("graph/lock"), name="syndicates").consume()
        yield


def identities(graph: Graph) -> list[Identity]:
    return [Identity(**row) for row in graph.read("syndicates/identities")]


def switches(graph: Graph) -> int:
    """How often the stored analysis has been replaced by one of another range, or with other parameters."""
    return sum(row["switches"] for row in graph.read("syndicates/analysis"))


def save(
    graph: Graph, analysis: Analysis, customers: pl.DataFrame, communities: Iterable[tuple[Community, Identity]]
) -> None:
    """Customers go in batches, so that intake never waits long for them. The next run mends a write that broke off."""
    run = secrets.token_hex(4)
    for batch in customers.iter_slices(CUSTOMERS_PER_WRITE):
        graph.write("syndicates/save_customers", rows=batch.to_dicts(), run=run)
    blank = dict.fromkeys([*MeasuredCustomer.model_fields.keys() - {"id"}, "analysis"])
    while graph.write("syndicates/clear_customers", run=run, blank=blank, limit=CUSTOMERS_PER_WRITE)[0]["cleared"]:
        pass
    rows: Sequence[dict[str, object]] = [
        asdict(identity)
        | community.model_dump(include={"size", "risk", "level", "cohesion"})
        | {"record": community.model_dump_json()}
        for community, identity in communities
    ]
    question = json.dumps(analysis.model_dump(mode="json", include={"start", "end", "params"}), sort_keys=True)

    def replace(tx: Tx) -> None:
        tx.run("syndicates/save_communities", rows=rows, run=run)
        tx.run("syndicates/retire_communities", run=run)
        tx.run("syndicates/save_analysis", record=analysis.model_dump_json(), question=question)

    graph.writing(replace)
