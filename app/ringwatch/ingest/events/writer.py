"""Stores orders and their events. Storing the same events again adds nothing."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial

from ringwatch.domain.events import MOST_EVENTS_IN_CASE, Event, Trace
from ringwatch.graph.client import Graph, Row, Tx
from ringwatch.ingest.columns.text import shown

EVENTS_PER_WRITE = 10_000


@dataclass
class Written:
    loaded: int = 0
    duplicates: int = 0
    refused: list[tuple[str, str]] = field(default_factory=list)
    """A case and a reason, for each event that contradicts what is stored."""


def write(graph: Graph, process: str, traces: Iterable[Trace]) -> Written:
    total = Written()
    for batch in _batches(traces):
        written = graph.writing(partial(_write, process, batch))
        total.loaded += written.loaded
        total.duplicates += written.duplicates
        total.refused += written.refused
    return total


def beyond(stored: Iterable[Event], given: Iterable[Event]) -> list[Event]:
    """The given events that are not among the stored ones."""
    known, fresh = Counter(map(_digest, stored)), []
    for event in given:
        known[digest := _digest(event)] -= 1
        if known[digest] < 0:
            fresh.append(event)
    return fresh


def _batches(traces: Iterable[Trace]) -> Iterator[list[Trace]]:
    batch, size = [], 0
    for trace in traces:
        batch.append(trace)
        if (size := size + len(trace.events) + 1) >= EVENTS_PER_WRITE:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _write(process: str, traces: list[Trace], tx: Tx) -> Written:
    # Locks are taken in one order, so that two writers cannot deadlock on them.
    ids = sorted(trace.id for trace in traces)
    stored = {row["order"]["id"]: row for row in tx.run("process/lock_orders", process=process, ids=ids)}
    written, changes = Written(), []
    for trace in traces:
        old = stored[trace.id]["order"]
        events = _fresh(trace, stored[trace.id], written)
        moments = [old.get("first"), old.get("last"), *(each[end] for each in events for end in ("time", "start"))]
        times = [moment for moment in moments if moment is not None]
        wanted = {
            "finished": trace.finished or old.get("finished", False),
            "customer": old.get("customer") or trace.customer,
            "payment": old.get("payment") or trace.payment,
            "first": min(times, default=None),
            "last": max(times, default=None),
        }
        if events or any(old.get(name) != value for name, value in wanted.items()):
            changes.append({"id": trace.id, "properties": wanted, "events": events})
    if changes:
        tx.run("process/save_orders", process=process, changes=changes)
        tx.run("process/touch", process=process)
    return written


def _fresh(trace: Trace, stored: Row, written: Written) -> list[Row]:
    known, repeats, fresh = dict(stored["events"]), Counter[str](), []
    for name in ("customer", "payment"):
        if (old := stored["order"].get(name)) and (new := getattr(trace, name)) and old != new:
            written.refused += [(trace.id, f"its {name} is stored as {shown(old)}, not {shown(new)}")] * len(
                trace.events
            )
            return []
    for event in trace.events:
        repeats[digest := _digest(event)] += 1
        id_ = event.id or f"{digest}-{repeats[digest]}"
        if known.get(id_) == digest:
            written.duplicates += 1
        elif id_ in known:
            written.refused.append((trace.id, f"the event {shown(id_)} is stored with other content"))
        elif len(known) >= MOST_EVENTS_IN_CASE:
            written.refused.append((trace.id, f"it has {MOST_EVENTS_IN_CASE:,} events, which is the limit"))
        else:
            fresh.append(event._asdict() | {"id": id_, "digest": digest, "position": len(known)})
            known[id_] = digest
            written.loaded += 1
    return fresh


def _digest(event: Event) -> str:
    """Derived ids depend on this, so it is a stored format."""
    content = [event.activity, event.lifecycle, event.time, event.start, event.resource, event.instance]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]
