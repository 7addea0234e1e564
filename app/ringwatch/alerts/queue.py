"""Reading alerts: one by id, or a filtered list in pages.

A page is read from an index that is already in order, and stops when it is full. That is slow for a filter that few
alerts pass and that the index does not hold, so those start from the few instead.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from typing import Any, Literal

from pydantic import BaseModel

from ringwatch.alerts.model import STATUSES, Alert, Status
from ringwatch.domain.errors import NotFoundError
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.domain.times import to_micros
from ringwatch.graph.client import Graph, Row, Tx, query
from ringwatch.graph.ledger import EARLIEST, LATEST

FEW = 2000

Sort = Literal["score", "created"]


@dataclass(frozen=True)
class Filter:
    detector: str | None = None
    status: Status | None = None
    min_score: float | None = None
    customer: str | None = None
    start: int | None = None
    end: int | None = None
    assignee: str | None = None
    unassigned: bool = False
    case: str | None = None


class Counts(BaseModel):
    total: int
    by_status: dict[Status, int]
    by_detector: dict[str, int]


def get(graph: Graph, id_: str) -> Alert:
    for alert in by_id(graph, [id_]):
        return alert
    raise missing(id_)


def missing(id_: str) -> NotFoundError:
    return NotFoundError(f"there is no alert {id_!r}")


def by_id(graph: Graph, ids: Iterable[str]) -> list[Alert]:
    return [Alert.from_node(row["alert"], graph.server) for row in graph.read("alerts/get", ids=list(ids))]


def page(
    graph: Graph, wanted: Filter, *, sort: Sort = "score", limit: int = 50, cursor: str | None = None
) -> Page[Alert]:
    """Highest or newest first."""
    by_score = sort == "score"
    value, id_ = read_cursor(cursor, float if by_score else int, str) if cursor else (math.inf, None)
    floor = (wanted.min_score or 0.0) if by_score else 0
    params = _params(wanted) | {"after_value": value, "after_id": id_, "floor": floor, "limit": limit + 1}

    def read(tx: Tx) -> list[Row]:
        if among := _among(tx, wanted, params, score_is_indexed=by_score):
            text = among + query("alerts/page_of_few")
        elif wanted.assignee is not None or wanted.detector is not None:
            text = query("alerts/page_by_lane").replace("LANE", "detector" if wanted.assignee is None else "assignee")
        else:
            text = query("alerts/page_by_status")
        return tx.run_text(_filtered(text.replace("SORT", sort)), params)

    found = [Alert.from_node(row["alert"], graph.server) for row in graph.reading(read)]
    return page_of(found, limit, lambda alert: (alert.score if by_score else to_micros(alert.created), alert.id))


def every(graph: Graph, wanted: Filter) -> Iterator[Alert]:
    cursor = None
    while True:
        found = page(graph, wanted, limit=1000, cursor=cursor)
        yield from found.items
        if (cursor := found.next) is None:
            return


def related(graph: Graph, id_: str, *, limit: int, cursor: str | None) -> Page[Alert]:
    """The alerts that share a customer with this one, highest score first."""
    get(graph, id_)
    score, after = read_cursor(cursor, float, str) if cursor else (None, None)
    rows = graph.read("alerts/related", ids=[id_], free=False, after_score=score, after_id=after, limit=limit + 1)
    return page_of(by_id(graph, [row["id"] for row in rows]), limit, lambda alert: (alert.score, alert.id))


def counts(graph: Graph, wanted: Filter) -> Counts:
    params = _params(wanted)

    def read(tx: Tx) -> list[Row]:
        if wanted == Filter(wanted.detector, wanted.status, wanted.min_score):
            detectors = list(_detectors(tx)) if wanted.detector is None else [wanted.detector]
            least = wanted.min_score or 0.0
            return tx.run("alerts/count_in_lanes", detectors=detectors, statuses=params["statuses"], min_score=least)
        among = _among(tx, wanted, params, score_is_indexed=False) or query("alerts/among_all")
        return tx.run_text(_filtered(among + query("alerts/count")), params)

    by_status, by_detector = dict.fromkeys(STATUSES, 0), Counter[str]()
    for row in graph.reading(read):
        by_status[row["status"]] += row["alerts"]
        by_detector[row["detector"]] += row["alerts"]
    return Counts(total=by_detector.total(), by_status=by_status, by_detector=dict(sorted((+by_detector).items())))


def _params(wanted: Filter) -> dict[str, Any]:
    return asdict(wanted) | {"statuses": [wanted.status] if wanted.status else list(STATUSES)}


def _filtered(text: str) -> str:
    return text.replace("// The filter goes here.", query("alerts/filter"))


def _among(tx: Tx, wanted: Filter, params: dict[str, Any], *, score_is_indexed: bool) -> str | None:
    """The opening of a query that yields few alerts and all that pass, if there is one. It may add to `params`."""
    if wanted.case is not None:
        return query("alerts/among_case")
    # An alert from an event log can name someone who has made no payment, and so has no node.
    if wanted.customer is not None and tx.run("seeds/known", ids=[wanted.customer]):
        return query("alerts/among_customer")
    probes: dict[str, dict[str, Any]] = {}
    if wanted.start is not None or wanted.end is not None:
        probes["alerts/few_by_dates"] = {
            "start": EARLIEST if wanted.start is None else wanted.start,
            "end": LATEST if wanted.end is None else wanted.end,
        }
    if wanted.min_score and not score_is_indexed:
        probes["alerts/few_by_score"] = {"statuses": params["statuses"], "min_score": wanted.min_score}
    for name, bounds in probes.items():
        [row] = tx.run(name, most=FEW, **bounds)
        if len(row["found"]) < FEW:
            params["found"] = row["found"]
            return query("alerts/among_found")
    return None


def _detectors(tx: Tx) -> Iterator[str]:
    """Every detector that has an alert, by one seek each."""
    name = ""
    while rows := tx.run("alerts/next_detector", after=name):
        name = rows[0]["detector"]
        yield name
