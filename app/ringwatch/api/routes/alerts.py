"""The queue of alerts, and triage."""

from typing import Annotated, Self

from fastapi import APIRouter, Depends, Query, Response
from pydantic import ConfigDict, Field, model_validator

from ringwatch.access import audit
from ringwatch.access.audit import AuditEntry
from ringwatch.alerts import payments, queue, triage
from ringwatch.alerts.model import Alert, Status
from ringwatch.alerts.payments import CitedPayment
from ringwatch.alerts.triage import Triage
from ringwatch.api.deps import Cursor, Investigator, Limit, Service, Viewer
from ringwatch.api.etags import IfMatch, tag
from ringwatch.domain.paging import Page
from ringwatch.domain.scope import Period
from ringwatch.sweeps.request import period

router = APIRouter(prefix="/v1/alerts", tags=["alerts"])

Text = Annotated[str | None, Query(max_length=2000)]


class BulkTriage(Triage):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ids": ["al_5f0c1b7e9a2d4c6e8b3a7d10"], "status": "dismissed"}]}
    )

    ids: list[str] = Field(min_length=1, max_length=triage.MOST_AT_ONCE)
    revisions: dict[str, int] = Field(
        default={}, description="Per id, the `revision` that you read. If it is old: 412."
    )

    @model_validator(mode="after")
    def _revisions_are_of_these_alerts(self) -> Self:
        if strays := self.revisions.keys() - set(self.ids):
            raise ValueError(f"`revisions` names {min(strays)!r}, which is not in `ids`")
        return self


async def _filter(
    detector: Text = None,
    status: Status | None = None,
    customer: Text = None,
    assignee: Text = None,
    unassigned: Annotated[bool, Query(description="Only alerts with no assignee.")] = False,
    case: Annotated[str | None, Query(max_length=200, description="A case's id.")] = None,
    min_score: Annotated[float | None, Query(ge=0, le=1)] = None,
    start: Annotated[str | None, Query(alias="from", description="Alerts with a payment at or after this.")] = None,
    end: Annotated[str | None, Query(alias="to", description="Alerts with a payment at or before this.")] = None,
) -> queue.Filter:
    dates = period(start, end) or Period()
    return queue.Filter(detector, status, min_score, customer, dates.start, dates.end, assignee, unassigned, case)


Wanted = Annotated[queue.Filter, Depends(_filter)]


@router.get("")
def list_alerts(
    service: Service, _: Viewer, wanted: Wanted, sort: queue.Sort = "score", limit: Limit = 50, cursor: Cursor = None
) -> Page[Alert]:
    """Alerts, highest score first or newest first."""
    return queue.page(service.graph, wanted, sort=sort, limit=limit, cursor=cursor)


@router.patch("")
def triage_alerts(edit: BulkTriage, service: Service, caller: Investigator) -> Page[Alert]:
    """Make one change to many alerts. If one of them is unknown or has changed since you read it, none is changed."""
    revisions = {id_: {revision} for id_, revision in edit.revisions.items()}
    return Page(items=triage.apply(service.graph, edit.ids, edit, caller.name, revisions), next=None)


@router.get("/counts")
def count_alerts(service: Service, _: Viewer, wanted: Wanted) -> queue.Counts:
    """How many alerts pass the list's filters, by status and by detector."""
    return queue.counts(service.graph, wanted)


@router.get("/{id}")
def get_alert(id: str, response: Response, service: Service, _: Viewer) -> Alert:
    """One alert, with its evidence, its link into Neo4j Browser, and an ETag."""
    alert = queue.get(service.graph, id)
    tag(response, alert.revision)
    return alert


@router.patch("/{id}")
def triage_alert(
    id: str, edit: Triage, response: Response, service: Service, caller: Investigator, revisions: IfMatch
) -> Alert:
    """Set the status or the assignee, or add a comment. Confirming marks the alert's customers as seeds."""
    [alert] = triage.apply(service.graph, [id], edit, caller.name, None if revisions is None else {id: revisions})
    tag(response, alert.revision)
    return alert


@router.get("/{id}/history")
def alert_history(id: str, service: Service, _: Viewer, limit: Limit = 50, cursor: Cursor = None) -> Page[AuditEntry]:
    """Verdicts, assignments, comments and reopenings, newest first."""
    queue.get(service.graph, id)
    return audit.page(service.graph, kind="alert", subject=id, limit=limit, cursor=cursor)


@router.get("/{id}/payments")
def alert_payments(
    id: str, service: Service, _: Viewer, limit: Limit = 50, cursor: Cursor = None
) -> Page[CitedPayment]:
    """Every payment that the alert cites, oldest first."""
    return payments.page(service.graph, id, limit=limit, cursor=cursor)


@router.get("/{id}/related")
def related_alerts(id: str, service: Service, _: Viewer, limit: Limit = 50, cursor: Cursor = None) -> Page[Alert]:
    """Other alerts that share a customer with this one, highest score first."""
    return queue.related(service.graph, id, limit=limit, cursor=cursor)
