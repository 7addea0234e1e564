"""Alerts gathered into cases."""

from fastapi import APIRouter, Response

from ringwatch.access import audit
from ringwatch.access.audit import AuditEntry
from ringwatch.alerts import cases
from ringwatch.alerts.cases import Case, CaseEdit, CaseRequest, CaseStatus
from ringwatch.api.deps import Cursor, Investigator, Limit, Service, Viewer
from ringwatch.api.etags import IfMatch, tag
from ringwatch.domain.paging import Page

router = APIRouter(prefix="/v1/cases", tags=["cases"])


@router.post("", status_code=201)
def create_case(wanted: CaseRequest, response: Response, service: Service, caller: Investigator) -> Case:
    """Gather alerts into a case. If one of them is in another case: 409."""
    case = cases.create(service.graph, wanted, caller.name)
    response.headers["Location"] = f"{router.prefix}/{case.id}"
    tag(response, case.revision)
    return case


@router.get("")
def list_cases(
    service: Service,
    _: Viewer,
    status: CaseStatus | None = None,
    assignee: str | None = None,
    limit: Limit = 50,
    cursor: Cursor = None,
) -> Page[Case]:
    """Cases, newest first."""
    return cases.page(service.graph, status=status, assignee=assignee, limit=limit, cursor=cursor)


@router.get("/{id}")
def get_case(id: str, response: Response, service: Service, _: Viewer) -> Case:
    """One case, with an ETag. Its alerts in full are at `/v1/alerts?case=`."""
    case = service.graph.reading(lambda tx: cases.get(tx, id))
    tag(response, case.revision)
    return case


@router.patch("/{id}")
def change_case(
    id: str, edit: CaseEdit, response: Response, service: Service, caller: Investigator, revisions: IfMatch
) -> Case:
    """Rename, assign, close or comment on a case, or move alerts in and out. Its alerts keep their own verdicts."""
    case = cases.change(service.graph, id, edit, caller.name, revisions)
    tag(response, case.revision)
    return case


@router.get("/{id}/history")
def case_history(id: str, service: Service, _: Viewer, limit: Limit = 50, cursor: Cursor = None) -> Page[AuditEntry]:
    """Changes and comments, newest first."""
    service.graph.reading(lambda tx: cases.get(tx, id))
    return audit.page(service.graph, kind="case", subject=id, limit=limit, cursor=cursor)
