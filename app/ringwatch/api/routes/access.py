"""Keys, and the audit trail."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel, ConfigDict

from ringwatch.access import audit, keys
from ringwatch.access.audit import AuditEntry
from ringwatch.access.fields import Label
from ringwatch.access.keys import Caller, IssuedKey, Key, Role
from ringwatch.api.deps import Admin, Anyone, Cursor, Limit, Service
from ringwatch.domain.paging import Page

router = APIRouter(prefix="/v1", tags=["access"])


class KeyRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"name": "checkout", "role": "ingest"}]})

    name: Label
    role: Role


@router.get("/me")
def who_am_i(caller: Anyone) -> Caller:
    """The name and role of the key that you sent."""
    return caller


@router.post("/keys", status_code=201)
def create_key(wanted: KeyRequest, response: Response, service: Service, caller: Admin) -> IssuedKey:
    """Make a key. Only its hash is stored, so `key` is shown this once."""
    response.headers["Cache-Control"] = "no-store"
    return service.graph.writing(lambda tx: keys.issue(tx, wanted.name, wanted.role, by=caller.name))


@router.get("/keys")
def list_keys(service: Service, _: Admin) -> Page[Key]:
    """Every stored key, oldest first, revoked ones too."""
    return Page(items=keys.listed(service.graph), next=None)


@router.delete("/keys/{id}", status_code=204)
def revoke_key(id: str, service: Service, caller: Admin) -> None:
    """Revoke a key, at once and in every service process."""
    service.graph.writing(lambda tx: keys.revoke(tx, id, by=caller.name))


@router.get("/audit")
def list_audit(
    service: Service,
    _: Admin,
    kind: Annotated[str | None, Query(description="The first word of `action`, such as `alert` or `key`.")] = None,
    subject: Annotated[str | None, Query(max_length=2000)] = None,
    by: str | None = None,
    limit: Limit = 50,
    cursor: Cursor = None,
) -> Page[AuditEntry]:
    """Who changed what, from what, and when, newest first."""
    return audit.page(service.graph, kind=kind, subject=subject, by=by, limit=limit, cursor=cursor)
