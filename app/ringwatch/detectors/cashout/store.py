"""Stored groups. Each is one node, which outlives the sweep that found it so that its id and history do."""

from collections.abc import Sequence
from dataclasses import dataclass

from ringwatch.detectors.cashout.model import Group
from ringwatch.domain.errors import NotFoundError
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.graph.client import Graph, Row, Tx


@dataclass(frozen=True)
class Stored:
    group: Group
    current: bool
    """False once a sweep of all payments no longer finds it."""


def every(tx: Tx) -> list[Group]:
    return [_stored(row).group for row in tx.run("cashout/groups")]


def save(tx: Tx, groups: Sequence[Group], *, only: bool) -> None:
    """With `only`, all other groups cease to be current."""
    rows = [
        {
            "id": group.id,
            "rank": group.rank,
            "score": group.score,
            "merchants": [merchant.id for merchant in group.merchants],
            "body": group.model_dump_json(),
        }
        for group in groups
    ]
    tx.run("cashout/save", groups=rows)
    if only:
        tx.run("cashout/retire", kept=[group.id for group in groups])


def get(graph: Graph, id_: str) -> Stored:
    for row in graph.read("cashout/group", id=id_):
        return _stored(row)
    raise NotFoundError(f"there is no cash-out group {id_!r}")


def page(graph: Graph, *, current: bool, merchant: str | None, limit: int, cursor: str | None) -> Page[Stored]:
    """By rank, then by score."""
    after = read_cursor(cursor, str, float, str) if cursor else None
    rows = graph.read("cashout/page", current=current, merchant=merchant, after=after, limit=limit + 1)
    return page_of(
        [_stored(row) for row in rows], limit, lambda each: (each.group.rank, each.group.score, each.group.id)
    )


def _stored(row: Row) -> Stored:
    return Stored(Group.model_validate_json(row["body"]), row["current"])
