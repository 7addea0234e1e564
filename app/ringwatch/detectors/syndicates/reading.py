"""Reads the stored analysis."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any, Literal

from ringwatch.detectors.syndicates.results import (
    Analysis,
    Community,
    CommunitySort,
    CustomerSort,
    Level,
    Link,
    Map,
    MeasuredCustomer,
)
from ringwatch.domain.errors import NotFoundError
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.domain.times import to_micros
from ringwatch.graph import ledger
from ringwatch.graph.client import Graph, query

Order = Literal["desc", "asc"]

ALL = 2**31 - 2


@dataclass(frozen=True)
class Filter:
    level: Level | None = None
    min_size: int = 2
    alerted: bool | None = None


def analysis(graph: Graph) -> Analysis:
    for row in graph.read("syndicates/analysis"):
        return Analysis.model_validate_json(row["record"])
    raise NotFoundError(
        "the network has not been analysed yet: load payments, then sweep with the detector `syndicate`"
    )


def last_params(graph: Graph) -> dict[str, Any]:
    """Those of the stored analysis, as a user spells them. Empty when there is none."""
    return next((json.loads(row["record"])["params"] for row in graph.read("syndicates/analysis")), {})


def customers(
    graph: Graph,
    community: str | None = None,
    sort: CustomerSort = "score",
    order: Order = "desc",
    limit: int = ALL,
    cursor: str | None = None,
) -> Iterator[MeasuredCustomer]:
    text = query("syndicates/customers" if community is None else "syndicates/members")
    for row in graph.stream(text, {"community": community, "limit": limit, **_place(sort, order, cursor)}):
        node = row["customer"]
        yield MeasuredCustomer.model_validate(
            {"level": None, **node, "model_reasons": json.loads(node.get("model_reasons", "[]"))}
        )


def customer_page(
    graph: Graph, community: str | None, sort: CustomerSort, order: Order, limit: int, cursor: str | None
) -> Page[MeasuredCustomer]:
    found = list(customers(graph, community, sort, order, limit + 1, cursor))
    return page_of(found, limit, lambda customer: _key(customer, sort, order))


def community_page(
    graph: Graph, wanted: Filter, sort: CommunitySort, order: Order, limit: int, cursor: str | None
) -> Page[Community]:
    rows = graph.read("syndicates/communities", **asdict(wanted), limit=limit + 1, **_place(sort, order, cursor))
    found = [Community.model_validate_json(row["record"]) for row in rows]
    return page_of(found, limit, lambda community: _key(community, sort, order))


def community(graph: Graph, id_: str) -> Community:
    for row in graph.read("syndicates/community", id=id_):
        if not row["current"]:
            raise NotFoundError(f"community {id_} is not in the latest analysis; its alert has its last members")
        return Community.model_validate_json(row["record"])
    for alone in customers(graph, id_, limit=1):
        raise NotFoundError(f"community {id_} is the customer {alone.id!r} alone, and has no profile")
    raise NotFoundError(f"there is no community {id_!r}")


def community_map(graph: Graph, id_: str, limit: int = ALL) -> Map:
    size, run = community(graph, id_).size, analysis(graph)
    members = list(customers(graph, id_, "adjusted_score", limit=limit))
    start = to_micros(run.start) if run.start else ledger.EARLIEST
    end = to_micros(run.end) if run.end else ledger.LATEST
    links = graph.read("syndicates/links", ids=[member.id for member in members], start=start, end=end)
    return Map(customers=members, links=[Link(**row) for row in links], left_out=max(size - len(members), 0))


def _place(sort: str, order: Order, cursor: str | None) -> dict[str, Any]:
    """Where a page begins. The queries sort upwards, by the value times `sign`."""
    sign = -1 if order == "desc" else 1
    value, id_ = read_cursor(cursor, float, str) if cursor else (None, None)
    return {"sort": sort, "sign": sign, "after_value": value, "after_id": id_}


def _key(item: MeasuredCustomer | Community, sort: str, order: Order) -> tuple[float, str]:
    return float(getattr(item, sort) or 0) * (-1 if order == "desc" else 1), item.id
