"""Events that wait to be delivered.

An event is stored in the transaction of what it tells of, once for each destination that wants it. A consumer claims
some, sends them, and acknowledges them or puts them back. Delivery is at least once: a claim that is never settled
runs out, and the event is offered again under the same id.
"""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from pydantic import BaseModel, Field

from ringwatch.access.fields import Moment, new_id
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.domain.times import iso, now
from ringwatch.graph.client import Graph, Tx

EventType = Literal["alert.created", "alert.reopened", "sweep.failed", "sweep.incomplete"]
EVENT_TYPES: tuple[EventType, ...] = get_args(EventType)

RETRY_SECONDS = (5, 30, 120, 600, 1800, 2 * 3600, 5 * 3600, 10 * 3600, 24 * 3600, 24 * 3600)


@dataclass(frozen=True)
class Event:
    id: str
    type: EventType
    subject: str
    """The id of the alert or the sweep."""
    body: str
    """JSON with `type`, `timestamp` and `data`."""
    attempts: int


class Backlog(BaseModel):
    delivered: int
    last_delivery: Moment | None
    waiting: int
    failed: int = Field(description="Events that have used up their attempts. They are kept for a retry by hand.")


class Undelivered(BaseModel):
    id: str
    type: EventType
    subject: str
    created: Moment
    attempts: int
    error: str | None
    next_attempt: Moment | None = Field(description="`null` once it has used up its attempts.")


def subscribe(tx: Tx, destination: str, events: Sequence[EventType]) -> None:
    """Keep events of these types for a destination, from now on. Name it `kind:name`, such as `webhook:pager`."""
    tx.run("outbox/subscribe", name=destination, events=list(events))


def unsubscribe(tx: Tx, destination: str) -> None:
    """What it has not yet received is dropped."""
    lock(tx, destination)
    tx.run("outbox/unsubscribe", name=destination)


def emit(tx: Tx, type_: EventType, data: Callable[[], Sequence[Mapping[str, Any]]]) -> None:
    """One event per item, each with an `id`. `data` is called only if some destination wants them."""
    if destinations := tx.run("outbox/listeners", type=type_)[0]["names"]:
        moment, prefix = now(), new_id("msg")
        events = [
            {
                "id": f"{prefix}{place:05x}",
                "subject": item["id"],
                "body": json.dumps({"type": type_, "timestamp": iso(moment), "data": item}),
            }
            for place, item in enumerate(data())
        ]
        tx.run("outbox/append", destinations=destinations, type=type_, events=events, now=moment)


def claim(graph: Graph, destination: str, *, limit: int, seconds: float) -> list[Event]:
    """Take the events that are due, longest due first, and keep them from other consumers for some seconds."""

    def take(tx: Tx) -> list[Event]:
        lock(tx, destination)
        rows = tx.run("outbox/claim", name=destination, limit=limit, lease_ms=int(seconds * 1000))
        return sorted((Event(**row) for row in rows), key=lambda event: event.id)

    return graph.writing(take) if graph.read("outbox/any_due", name=destination)[0]["found"] else []


def acknowledge(graph: Graph, destination: str, events: Collection[Event]) -> None:
    if events:
        _settle(graph, destination, "outbox/acknowledge", ids=[event.id for event in events], now=now())


def put_back(graph: Graph, destination: str, events: Mapping[Event, str | None]) -> None:
    """An event with an error waits longer each time. One with None was not tried, and is due at once."""
    rows = []
    for event, error in events.items():
        attempts = event.attempts
        wait: int | None = 0
        if error is not None:
            wait = RETRY_SECONDS[attempts] * 1000 if attempts < len(RETRY_SECONDS) else None
            attempts += 1
        rows.append({"id": event.id, "attempts": attempts, "wait_ms": wait, "error": error})
    if rows:
        _settle(graph, destination, "outbox/put_back", events=rows)


def retry(tx: Tx, destination: str) -> int:
    """Make every event that has had an error due now, with all its attempts."""
    lock(tx, destination)
    count: int = tx.run("outbox/retry", name=destination)[0]["events"]
    return count


def backlog(tx: Tx, destination: str) -> Backlog:
    [row] = tx.run("outbox/backlog", name=destination)
    return Backlog(**row)


def page(graph: Graph, destination: str, *, limit: int, cursor: str | None) -> Page[Undelivered]:
    """Oldest first."""
    [after] = read_cursor(cursor, str) if cursor else [""]
    rows = graph.read("outbox/page", name=destination, after=after, limit=limit + 1)
    return page_of([Undelivered(**row["delivery"]) for row in rows], limit, lambda each: [each.id])


def lock(tx: Tx, destination: str) -> None:
    """Keeps out other consumers, and never a sweep."""
    tx.run("graph/lock", name=f"outbox {destination}")


def _settle(graph: Graph, destination: str, query: str, **params: Any) -> None:
    def work(tx: Tx) -> None:
        lock(tx, destination)
        tx.run(query, name=destination, **params)

    graph.writing(work)
