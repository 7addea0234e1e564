"""Mappings saved by name."""

from typing import Any

from fastapi import APIRouter
from pydantic import BaseModel

from ringwatch.api.deps import Anyone, Cursor, Ingester, Limit, Service
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.ingest import saved
from ringwatch.ingest.mapping import Mapping

router = APIRouter(prefix="/v1/mappings", tags=["imports"])


class SavedMapping(BaseModel):
    name: str
    mapping: dict[str, Any]


@router.get("")
def list_mappings(service: Service, _: Anyone, limit: Limit = 100, cursor: Cursor = None) -> Page[SavedMapping]:
    """The saved mappings, by name."""
    [after] = read_cursor(cursor, str) if cursor else [""]
    names = [name for name in saved.names(service.settings) if name > after][: limit + 1]
    found = [SavedMapping(name=name, mapping=saved.get(service.settings, name).given()) for name in names]
    return page_of(found, limit, lambda each: [each.name])


@router.get("/{name}")
def get_mapping(name: str, service: Service, _: Anyone) -> SavedMapping:
    """One saved mapping."""
    return SavedMapping(name=name.lower(), mapping=saved.get(service.settings, name).given())


@router.put("/{name}")
def put_mapping(name: str, mapping: Mapping, service: Service, _: Ingester) -> SavedMapping:
    """Save a mapping, in place of any older one of that name."""
    saved.save(service.settings, name, mapping)
    return SavedMapping(name=name.lower(), mapping=mapping.given())


@router.delete("/{name}", status_code=204)
def delete_mapping(name: str, service: Service, _: Ingester) -> None:
    """Delete a saved mapping."""
    saved.delete(service.settings, name)
