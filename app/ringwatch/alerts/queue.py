"""Reading alerts: one by id, or a filtered list in pages."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from typing import Literal

from ringwatch.alerts.model import Alert, Status
from ringwatch.domain.errors import NotFoundError
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.domain.times import to_micros
from ringwatch.graph.client import Graph, query

Sort = Literal["score", "created"]


@dataclass(frozen=True)
class Filter:
    detector: str | None = None
    status: Status | None = None
    min_score: float | None = None
    customer: str | None = None
    start: int | None = None
    end: int | None = None


def get(graph: Graph, id_: str) -> Alert:
    for alert in by_id(graph, [id_]):
        return alert
    raise NotFoundError(f"there is no alert {id_!r}")


def by_id(graph: Graph, ids: Iterable[str]) -> list[Alert]:
    return [Alert.from_node(row["alert"], graph.server) for row in graph.read("alerts/get", ids=list(ids))]


def page(
    graph: Graph, wanted: Filter, *, sort: Sort = "score", limit: int = 50, cursor: str | None = None
) -> Page[Alert]:
    """Highest or newest first."""
    value, id_ = read_cursor(cursor, float if sort == "score" else int, str) if cursor else (math.inf, None)
    text = query(f"alerts/page_by_{sort}").replace("// The filter goes here.", query("alerts/filter"))
    params = {**asdict(wanted), "after_value": value, "after_id": id_, "limit": limit + 1}
    found = [Alert.from_node(row["alert"], graph.server) for row in graph.reading(lambda tx: tx.run_text(text, params))]
    return page_of(found, limit, lambda alert: (alert.score if sort == "score" else to_micros(alert.created), alert.id))


def every(graph: Graph, wanted: Filter) -> Iterator[Alert]:
    cursor = None
    while True:
        found = page(graph, wanted, limit=1000, cursor=cursor)
        yield from found.items
        if (cursor := found.next) is None:
            return
