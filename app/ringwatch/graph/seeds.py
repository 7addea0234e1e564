"""Customers marked as bad. Each mark has a source, so that withdrawing one leaves the others."""

from collections.abc import Iterable

from pydantic import BaseModel

from ringwatch.domain.errors import NotFoundError
from ringwatch.graph.client import Graph, Tx

BY_HAND = "manual"


class Seed(BaseModel):
    id: str
    sources: list[str]


def listed(graph: Graph, *, after: str | None = None, limit: int = 2**31 - 1) -> list[Seed]:
    return [Seed(**row) for row in graph.read("seeds/all", after=after, limit=limit)]


def mark(tx: Tx, ids: Iterable[str], source: str = BY_HAND) -> None:
    wanted = set(ids)
    if unknown := wanted - {row["id"] for row in tx.run("seeds/mark", ids=sorted(wanted), source=source)}:
        raise NotFoundError(f"there is no customer {min(unknown)!r}")


def unmark(tx: Tx, ids: Iterable[str], source: str | None = None) -> set[str]:
    """Withdraw one source's marks, or all of them. Returns those that were seeds."""
    return {row["id"] for row in tx.run("seeds/unmark", ids=sorted(set(ids)), source=source)}
