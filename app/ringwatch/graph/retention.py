"""Deletes old payments, apart from those that an alert cites."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from ringwatch.domain.times import DAY
from ringwatch.graph import ledger
from ringwatch.graph.client import Graph, Tx

BATCH = 5_000


@dataclass(frozen=True)
class Old:
    payments: int
    evidence: int


def count(graph: Graph, before_day: int) -> Old:
    [row] = graph.read("retention/count", before=before_day * DAY)
    return Old(row["old"], row["evidence"])


def prune(graph: Graph, before_day: int) -> Iterator[int]:
    """Yield the count of each batch deleted. Intake goes on between batches, and a cut run is safe to repeat."""
    for day in ledger.days(graph, end=before_day * DAY - 1, whole=ledger.head(graph).whole):
        while deleted := graph.writing(partial(_prune_batch, day=day.day)):
            yield deleted


def _prune_batch(tx: Tx, day: int) -> int:
    ledger.lock(tx)
    [row] = tx.run("retention/delete", start=day * DAY, end=(day + 1) * DAY - 1, limit=BATCH)
    if not row["deleted"]:
        ledger.repack(tx, day)
    return int(row["deleted"])
