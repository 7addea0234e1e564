"""Sweeps by cron."""

from typing import Annotated

from fastapi import APIRouter, Path

from ringwatch.api.background import Chore
from ringwatch.api.deps import Admin, Service, Viewer
from ringwatch.domain.paging import Page
from ringwatch.sweeps import schedules
from ringwatch.sweeps.schedules import Schedule, Timetable

router = APIRouter(prefix="/v1/schedules", tags=["sweeps"])

CHORES = [Chore(lambda context: schedules.queue_due(context.graph), every_seconds=2)]

Name = Annotated[str, Path(max_length=100)]


@router.put("/{name}")
def put_schedule(name: Name, timetable: Timetable, service: Service, caller: Admin) -> Schedule:
    """Create or replace a schedule. Each slot runs once, and slots missed in an outage are caught up by one sweep."""
    return schedules.put(service, name, timetable, caller.name)


@router.get("")
def list_schedules(service: Service, _: Viewer) -> Page[Schedule]:
    """Every schedule, with its next run."""
    return Page(items=schedules.listed(service.graph), next=None)


@router.get("/{name}")
def get_schedule(name: Name, service: Service, _: Viewer) -> Schedule:
    """One schedule."""
    return schedules.get(service.graph, name)


@router.delete("/{name}", status_code=204)
def delete_schedule(name: Name, service: Service, caller: Admin) -> None:
    """Stop a schedule. Its sweeps stay on record."""
    schedules.delete(service.graph, name, caller.name)
