"""Cases, such as orders, with their events, and how events pair into the steps that a procedure speaks of."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

START, COMPLETE = "start", "complete"
DEFAULT_PROCESS = "default"
PROCESS_NAME = r"^[a-z0-9][a-z0-9_-]{0,63}$"
MOST_EVENTS_IN_CASE = 100_000

# Stages of the XES lifecycle model at which no work is done, or the work is given up.
_WAITING = frozenset({"schedule", "assign", "reassign", "suspend", "resume"})
_GIVEN_UP = frozenset({"withdraw", "autoskip", "manualskip", "ate_abort", "pi_abort", "abort"})


class Event(NamedTuple):
    """Times are microseconds. `start` is set where one record holds both ends of the work."""

    activity: str
    lifecycle: str = COMPLETE
    time: int | None = None
    start: int | None = None
    resource: str | None = None
    instance: str | None = None
    """Tells apart runs of one activity that overlap."""
    id: str | None = None


class Step(NamedTuple):
    """One run of an activity. Without `start` it has no duration; without `end` it is begun, or untimed."""

    activity: str
    start: int | None = None
    end: int | None = None
    resource: str | None = None


@dataclass(frozen=True, slots=True)
class Case:
    id: str
    steps: tuple[Step, ...]
    finished: bool = True
    customer: str | None = None
    payment: str | None = None
    notes: tuple[str, ...] = ()
    """What is wrong with its events."""
    damaged: bool = False
    """One of its events could not be read, so it would seem to skip a step."""

    @property
    def variant(self) -> tuple[str, ...]:
        return tuple([step.activity for step in self.steps])


@dataclass(slots=True)
class Trace:
    """A case's events, as they were recorded."""

    id: str
    events: list[Event] = field(default_factory=list)
    finished: bool = True
    customer: str | None = None
    payment: str | None = None
    notes: list[str] = field(default_factory=list)
    damaged: bool = False


def activity_name(text: str) -> str:
    """One spelling for names that look alike, in logs and in nets."""
    return " ".join(unicodedata.normalize("NFKC", text).split())


def assemble(trace: Trace) -> Case:
    """Pair the events. Steps stand in the order in which they ended; without times, in the order given."""
    events, notes = trace.events, list(trace.notes)
    untimed = sum([event.time is None for event in events])
    if untimed < len(events):
        events = _in_time_order(events)
        if untimed:
            notes.append(f"{untimed} of {len(events)} events without a time: each stays behind the one before it")
    steps, unended = _pair(events)
    if trace.finished:
        notes += [f"'{activity}' starts and never completes" for activity in dict.fromkeys(unended)]
    return Case(trace.id, steps, trace.finished, trace.customer, trace.payment, tuple(notes), trace.damaged)


def _in_time_order(events: Sequence[Event]) -> list[Event]:
    """At one instant the order given decides, as it must for a log that has only days."""
    keys, key = [], (-(2**63), 0)
    for _, _, time, start, _, _, _ in events:
        if time is not None:
            key = time, time if start is None else start
        keys.append(key)
    return [events[position] for position in sorted(range(len(events)), key=keys.__getitem__)]


def _pair(events: Iterable[Event]) -> tuple[tuple[Step, ...], list[str]]:
    steps: list[Step | None] = []
    running: dict[str, list[tuple[int, Event]]] = {}
    for event in events:
        activity, lifecycle, time, start, resource, _, _ = event
        if lifecycle == START:
            running.setdefault(activity, []).append((len(steps), event))
            steps.append(Step(activity, time, None, resource))
        elif lifecycle not in _WAITING:
            if (begun := running.get(activity)) and start is None:
                place, opening = begun.pop(_partner(begun, event))
                steps[place], start, resource = None, opening.time, resource or opening.resource
            if lifecycle not in _GIVEN_UP:
                steps.append(Step(activity, start, time, resource))
    return tuple(filter(None, steps)), [activity for activity, begun in running.items() if begun]


def _partner(begun: list[tuple[int, Event]], ending: Event) -> int:
    """The start of the same instance, else that of the same person, else the earliest."""
    if len(begun) > 1:
        for name in ("instance", "resource"):
            if wanted := getattr(ending, name):
                for index, (_, opening) in enumerate(begun[:100]):
                    if getattr(opening, name) == wanted:
                        return index
    return 0
