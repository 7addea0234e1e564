"""Rings that are known to be innocent, for a reason and for a time."""

from collections import defaultdict
from collections.abc import Collection
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from ringwatch.access import audit
from ringwatch.access.fields import Moment, Remark, new_id
from ringwatch.domain.errors import NotFoundError, UsageError
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.domain.times import now, parse_bound
from ringwatch.graph.client import Graph, Row, Tx

SKIPPED = "rings on the allow-list"

State = Literal["active", "expired", "removed"]
Customers = tuple[str, ...]


class AllowanceRequest(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        json_schema_extra={
            "examples": [
                {"customers": ["payroll-1"], "detector": "fan_out", "reason": "Wages.", "expires": "2030-12-31"}
            ]
        },
    )

    customers: list[str] = Field(min_length=1, max_length=1000, description="It covers rings that name all of these.")
    detector: str | None = Field(default=None, description="By default, every detector.")
    reason: Remark
    expires: str = Field(description="An ISO 8601 time, or a date, which takes in its whole day.")


class Allowance(BaseModel):
    id: str
    status: State
    customers: list[str]
    detector: str | None = None
    reason: str
    expires: Moment
    by: str
    created: Moment
    removed: Moment | None = None
    suppressed_for: list[str] = Field(description="The detectors that have found a ring that it covers.")


def add(graph: Graph, request: AllowanceRequest, by: str) -> Allowance:
    id_, expires = new_id("allow"), parse_bound(request.expires, end=True)
    if expires <= now():
        raise UsageError(f"expires: {request.expires} has passed already")
    entry = request.model_dump() | {"customers": sorted(set(request.customers)), "expires": expires}

    def work(tx: Tx) -> Allowance:
        tx.run("allow_list/create", entry=entry | {"id": id_, "by": by, "created": now()})
        created = _get(tx, id_)
        audit.record(tx, by, "allow_list.added", id_, after=_terms(created))
        return created

    return graph.writing(work)


def remove(graph: Graph, id_: str, by: str) -> None:
    def work(tx: Tx) -> None:
        entry = _get(tx, id_)
        if tx.run("allow_list/remove", id=id_, now=now())[0]["was_there"]:
            audit.record(tx, by, "allow_list.removed", id_, before=_terms(entry))

    graph.writing(work)


def page(
    graph: Graph, *, status: State | None, customer: str | None, limit: int, cursor: str | None
) -> Page[Allowance]:
    """Newest first."""
    [before] = read_cursor(cursor, str) if cursor else ["~"]
    rows = graph.read(
        "allow_list/page", id=None, status=status, customer=customer, before=before, limit=limit + 1, now=now()
    )
    return page_of([Allowance(**row["entry"]) for row in rows], limit, lambda entry: [entry.id])


def covered(tx: Tx, detector: str, rings: Collection[Customers], *, trial: bool = False) -> set[Customers]:
    """Of rings given by their customers, those that an entry covers. Outside a trial, each entry notes its use."""
    by_first: dict[str, list[Row]] = defaultdict(list)
    for entry in tx.run("allow_list/in_force", detector=detector, now=now()):
        by_first[entry["customers"][0]].append(entry)
    hits = [
        (customers, entry)
        for customers in (rings if by_first else ())
        for customer in customers
        for entry in by_first.get(customer, ())
        if set(entry["customers"]).issubset(customers)
    ]
    if not trial and (first_use := {entry["id"] for _, entry in hits if not entry["noted"]}):
        tx.run("allow_list/note_use", ids=sorted(first_use), detector=detector)
    return {customers for customers, _ in hits}


def lapses(graph: Graph, detector: str) -> int:
    """How many entries that hid rings of this detector have ended. When it rises, history must be searched again."""
    count: int = graph.read("allow_list/lapsed", detector=detector, now=now())[0]["entries"]
    return count


def _get(tx: Tx, id_: str) -> Allowance:
    for row in tx.run("allow_list/page", id=id_, status=None, customer=None, before="~", limit=1, now=now()):
        return Allowance(**row["entry"])
    raise NotFoundError(f"there is no allow-list entry {id_!r}")


def _terms(entry: Allowance) -> Row:
    return entry.model_dump(mode="json", include=set(AllowanceRequest.model_fields))
