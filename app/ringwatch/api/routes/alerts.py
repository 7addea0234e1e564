"""The queue of alerts."""

from typing import Annotated

from fastapi import APIRouter, Query

from ringwatch.alerts import queue
from ringwatch.alerts.model import Alert, Status
from ringwatch.api.deps import Cursor, Limit, Service, Viewer
from ringwatch.domain.paging import Page
from ringwatch.domain.scope import Period
from ringwatch.sweeps.request import period

router = APIRouter(prefix="/v1/alerts", tags=["alerts"])


@router.get("")
def list_alerts(
    service: Service,
    _: Viewer,
    detector: str | None = None,
    status: Status | None = None,
    customer: str | None = None,
    min_score: Annotated[float | None, Query(ge=0, le=1)] = None,
    start: Annotated[str | None, Query(alias="from", description="Alerts with a payment at or after this.")] = None,
    end: Annotated[str | None, Query(alias="to", description="Alerts with a payment at or before this.")] = None,
    sort: queue.Sort = "score",
    limit: Limit = 50,
    cursor: Cursor = None,
) -> Page[Alert]:
    """Alerts, highest score first or newest first."""
    dates = period(start, end) or Period()
    wanted = queue.Filter(detector, status, min_score, customer, dates.start, dates.end)
    return queue.page(service.graph, wanted, sort=sort, limit=limit, cursor=cursor)


@router.get("/{id}")
def get_alert(id: str, service: Service, _: Viewer) -> Alert:
    """One alert, with its evidence and its link into Neo4j Browser."""
    return queue.get(service.graph, id)
