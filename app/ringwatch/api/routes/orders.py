"""Orders: their events in, and how each stands against its procedure."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path, Query, Request
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, ConfigDict, Field

from ringwatch.api.bodies import limited
from ringwatch.api.deps import Anyone, Cursor, Ingester, Limit, Service, Viewer
from ringwatch.detectors.process import orders, versions
from ringwatch.detectors.process.report import Report, report
from ringwatch.domain.errors import InvalidInputError, NotFoundError
from ringwatch.domain.events import PROCESS_NAME, Case, Step, Trace, activity_name, assemble
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.graph.client import Graph
from ringwatch.ingest import limits
from ringwatch.ingest.events import writer
from ringwatch.ingest.events.objects import KEYS, read_objects
from ringwatch.ingest.objects import decode

router = APIRouter(prefix="/v1", tags=["process"])

Process = Annotated[str, Path(pattern=PROCESS_NAME, description="The process's name, such as `default`.")]
Name = Annotated[str, Field(min_length=1, max_length=limits.TEXT_CHARACTERS)]

MOST_EVENTS_CHECKED = 5_000

_EVENT = {
    "type": "object",
    "required": ["case", "activity"],
    "properties": {key: {"type": "boolean" if key == "last" else "string"} for key in KEYS},
}
_EXAMPLE = [{"case": "o-17", "activity": "Choose item", "time": "2025-03-04T10:30:00Z", "customer": "ana"}]
_CONTENT = {"application/json": {"schema": {"type": "array", "items": _EVENT}, "example": _EXAMPLE}}


class EventError(BaseModel):
    line: int | None = Field(default=None, description="The event's position in the array, from 1.")
    case: str | None = Field(default=None, description="Set instead of `line` where it contradicts what is stored.")
    field: str | None = None
    reason: str


class Stored(BaseModel):
    loaded: int
    duplicates: int
    rejected: int
    errors: list[EventError]


class Question(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        coerce_numbers_to_str=True,
        json_schema_extra={"examples": [{"events": [{"activity": "View items"}], "next": "Pay by ATM"}]},
    )

    case: Name | None = Field(default=None, description="If it is stored, its events come before those given here.")
    events: list[dict[str, Any]] = Field(default=[], max_length=MOST_EVENTS_CHECKED, description="As for `/events`.")
    next: Name | None = Field(default=None, description="The activity that is about to happen, such as the payment.")


class Decision(Report):
    decision: Literal["allow", "hold"] = Field(description="Hold above the threshold, and when not decided.")


@router.post("/processes/{process}/events", openapi_extra={"requestBody": {"required": True, "content": _CONTENT}})
async def add_events(process: Process, request: Request, service: Service, _: Ingester) -> Stored:
    """Store events. The good ones are stored even when others are rejected, so read `rejected`.

    An order stays unfinished until one of its events has `"last": true`. Sending a request again adds nothing.
    """
    body = await limited(request, limits.REQUEST_BYTES).body()
    return await run_in_threadpool(_store, service.graph, process, body)


def _store(graph: Graph, process: str, body: bytes) -> Stored:
    events = decode(body)
    if not isinstance(events, list):
        raise InvalidInputError("the body must be a JSON array of events")
    log = read_objects(events)
    written = writer.write(graph, process, log.traces.values())
    errors = [EventError(**fault._asdict()) for fault in log.errors]
    errors += [EventError(case=case, reason=reason) for case, reason in dict.fromkeys(written.refused)]
    return Stored(
        loaded=written.loaded,
        duplicates=written.duplicates + log.duplicates,
        rejected=log.rejected + len(written.refused),
        errors=errors,
    )


@router.post("/processes/{process}/check")
def check_order(process: Process, question: Question, service: Service, _: Anyone) -> Decision:
    """Allow or hold an unfinished order, before its payment. Steps not yet due are no skips. Nothing is stored."""
    version, checker = versions.get(service.graph, process)
    case = _case(service.graph, process, question)
    answer = report(process, version, checker.check(case))
    return Decision(**dict(answer), decision="allow" if answer.fraud is False else "hold")


def _case(graph: Graph, process: str, question: Question) -> Case:
    log = read_objects(question.events, case=question.case or "order")
    for line, field, reason in log.errors:
        raise InvalidInputError(f"event {line}{f', {field}' if field else ''}: {reason}")
    traces = list(log.traces.values())
    if question.case:
        traces = [*(order.trace for order in orders.named(graph, [(process, question.case)])), *traces]
        if not traces:
            raise NotFoundError(f"the process {process!r} has no order {question.case!r}: give its events")
    elif not traces and not question.next:
        raise InvalidInputError("give the order's `events`, or the id of a stored `case`")
    trace = traces[0] if traces else Trace("order")
    trace.finished = not question.next and any(each.finished for each in traces)
    for given in traces[1:]:
        trace.events += writer.beyond(trace.events, given.events)
    case = assemble(trace)
    if not question.next:
        return case
    # An order that has only started the activity is about to complete it, not to do it again.
    coming = activity_name(question.next)
    begun = any(step.activity == coming and step.start is not None and step.end is None for step in case.steps)
    return case if begun else replace(case, steps=(*case.steps, Step(coming)))


@router.get("/processes/{process}/orders/{id:path}")
def get_order(process: Process, id: str, service: Service, _: Viewer) -> Report:
    """A stored order, step by step against the active procedure."""
    for order in orders.named(service.graph, [(process, id)]):
        version, checker = versions.get(service.graph, process)
        return report(process, version, checker.check(order.case))
    raise NotFoundError(f"the process {process!r} has no order {id!r}")


@router.get("/orders")
def list_orders(
    service: Service,
    _: Viewer,
    customer: Annotated[list[str], Query(max_length=1000, description="Repeat it for all the members of a ring.")],
    flagged: Annotated[bool, Query(description="Only those that the latest sweep found above the threshold.")] = False,
    limit: Limit = 50,
    cursor: Cursor = None,
) -> Page[Report]:
    """These customers' orders, newest first, in every process that has an active procedure."""
    after = read_cursor(cursor, int, str, str) if cursor else None
    rows = service.graph.read(
        "process/orders_of_customers", customers=customer, flagged=flagged, after=after, limit=limit + 1
    )
    page = page_of([row["key"] for row in rows], limit, list)
    found = orders.named(service.graph, [key[1:] for key in page.items])
    in_force = {process: versions.get(service.graph, process) for process in {order.process for order in found}}
    reports = [
        report(order.process, in_force[order.process].version, in_force[order.process].checker.check(order.case))
        for order in found
    ]
    return Page(items=reports, next=page.next)
