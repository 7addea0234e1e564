"""Cash-out groups and their history."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from ringwatch.alerts.store import alert_id
from ringwatch.api.deps import Cursor, Limit, Service, Viewer
from ringwatch.detectors.cashout import store
from ringwatch.detectors.cashout.model import Group, Month, Outline
from ringwatch.domain.finding import Finding
from ringwatch.domain.paging import Page
from ringwatch.graph.client import Graph

router = APIRouter(prefix="/v1/groups", tags=["cash-out groups"])


class _Standing(BaseModel):
    current: bool = Field(description="False once a sweep of all payments no longer finds the group.")
    alert: str | None = Field(description="Its alert's id. Null where the allow-list kept it from having one.")


class ListedGroup(_Standing, Outline):
    pass


class WholeGroup(_Standing, Group):
    pass


@router.get("")
def list_groups(
    service: Service,
    _: Viewer,
    merchant: Annotated[str | None, Query(description="Only the groups that this merchant is in.")] = None,
    current: Annotated[bool, Query(description="False lists the groups that are no longer found.")] = True,
    limit: Limit = 50,
    cursor: Cursor = None,
) -> Page[ListedGroup]:
    """Cash-out groups, from rank AA to CC."""
    found = store.page(service.graph, current=current, merchant=merchant, limit=limit, cursor=cursor)
    listed = [ListedGroup.model_validate(dict(group)) for group in _with_alerts(service.graph, found.items)]
    return Page(items=listed, next=found.next)


@router.get("/{id}")
def get_group(id: str, service: Service, _: Viewer) -> WholeGroup:
    """One group, with its cards, the merchants that each paid, and its history."""
    return _with_alerts(service.graph, [store.get(service.graph, id)])[0]


@router.get("/{id}/history")
def get_group_history(id: str, service: Service, _: Viewer) -> Page[Month]:
    """The group's merchants month by month, with who joined and who left. One page holds it all."""
    return Page(items=store.get(service.graph, id).group.history, next=None)


def _with_alerts(graph: Graph, stored: list[store.Stored]) -> list[WholeGroup]:
    ids = [alert_id("cash_out_group", Finding((), (), 0, "", {}, key=each.group.id)) for each in stored]
    raised = {row["id"] for row in graph.read("cashout/alerts", ids=ids)}
    return [
        WholeGroup(**dict(each.group), current=each.current, alert=id_ if id_ in raised else None)
        for each, id_ in zip(stored, ids, strict=True)
    ]
