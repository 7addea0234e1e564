"""Seeds marked by hand, with their audit entries."""

from collections.abc import Collection

from ringwatch.access import audit
from ringwatch.graph import seeds
from ringwatch.graph.client import Tx


def mark(tx: Tx, customers: Collection[str], by: str) -> None:
    changes = [
        audit.Change("seed.marked", id_, {"sources": sources}, {"sources": [*sources, seeds.BY_HAND]})
        for id_, sources in _sources(tx, customers).items()
        if seeds.BY_HAND not in sources
    ]
    seeds.mark(tx, customers)
    audit.record_all(tx, by, changes)


def unmark(tx: Tx, customers: Collection[str], by: str) -> set[str]:
    """Take off every mark. Returns those that were seeds."""
    before, unmarked = _sources(tx, customers), seeds.unmark(tx, customers)
    changes = [audit.Change("seed.unmarked", id_, {"sources": before[id_]}, {"sources": []}) for id_ in unmarked]
    audit.record_all(tx, by, changes)
    return unmarked


def _sources(tx: Tx, customers: Collection[str]) -> dict[str, list[str]]:
    return {row["id"]: row["sources"] for row in tx.run("alerts/seed_sources", ids=sorted(set(customers)))}
