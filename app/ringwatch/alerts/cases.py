"""Alerts gathered to be worked together. An alert is in one case at most, and keeps its own verdict."""

from collections.abc import Collection
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from ringwatch.access import audit
from ringwatch.access.fields import Label, Moment, new_id
from ringwatch.alerts import triage
from ringwatch.alerts.triage import Assignee, Comment
from ringwatch.domain.errors import ConflictError, NotFoundError, StaleError, TooLargeError, UsageError
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.domain.times import now
from ringwatch.graph.client import Graph, Row, Tx

MOST_ALERTS = 1000

CaseStatus = Literal["open", "closed"]
AlertIds = Annotated[list[str], Field(max_length=MOST_ALERTS)]


class CaseRequest(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        json_schema_extra={
            "examples": [{"title": "Refunds at shop-7", "alerts": ["al_5f0c1b7e9a2d4c6e8b3a7d10"], "gather": True}]
        },
    )

    title: Label
    alerts: AlertIds = Field(min_length=1)
    gather: bool = Field(
        default=False, description="Add the alerts that share a customer with these, unless dismissed or in a case."
    )
    assignee: Assignee = None
    comment: Comment = None


class CaseEdit(BaseModel):
    """What is left out stays as it is."""

    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"status": "closed"}]})

    title: Label | None = None
    status: CaseStatus | None = None
    assignee: Assignee = None
    comment: Comment = None
    add: AlertIds = []
    remove: AlertIds = []
    gather: bool = Field(default=False, description="As when a case is made.")


class Case(BaseModel):
    id: str
    title: str
    status: CaseStatus
    assignee: str | None = None
    alerts: list[str] = Field(description="Highest score first.")
    customers: list[str]
    by: str
    created: Moment
    updated: Moment
    revision: int


def create(graph: Graph, request: CaseRequest, by: str) -> Case:
    id_ = new_id("case")
    edit = CaseEdit(status="open", add=request.alerts, **request.model_dump(exclude={"alerts"}))

    def work(tx: Tx) -> Case:
        tx.run("cases/create", id=id_, by=by, now=now())
        return _change(tx, id_, edit, by, None)

    return graph.writing(work)


def change(graph: Graph, id_: str, edit: CaseEdit, by: str, revisions: Collection[int] | None = None) -> Case:
    if both := set(edit.add) & set(edit.remove):
        raise UsageError(f"{min(both)!r} is in both `add` and `remove`")
    return graph.writing(lambda tx: _change(tx, id_, edit, by, revisions))


def get(tx: Tx, id_: str) -> Case:
    for row in tx.run("cases/page", first=id_, before=id_ + "\0", status=None, assignee=None, limit=1):
        return _case(row)
    raise NotFoundError(f"there is no case {id_!r}")


def page(
    graph: Graph, *, status: CaseStatus | None, assignee: str | None, limit: int, cursor: str | None
) -> Page[Case]:
    """Newest first."""
    [before] = read_cursor(cursor, str) if cursor else ["~"]
    rows = graph.read("cases/page", first="", before=before, status=status, assignee=assignee, limit=limit + 1)
    return page_of([_case(row) for row in rows], limit, lambda case: [case.id])


def _change(tx: Tx, id_: str, edit: CaseEdit, by: str, revisions: Collection[int] | None) -> Case:
    node = next((row["found"] for row in tx.run("cases/hold", id=id_)), None)
    if node is None:
        raise NotFoundError(f"there is no case {id_!r}")
    if revisions is not None and node["revision"] not in revisions:
        raise StaleError(f"changed since you read it: {id_}. Read it again; nothing was saved")
    is_new = node["revision"] == 0
    before = set() if is_new else set(get(tx, id_).alerts)
    after = _regroup(tx, id_, before, edit, by)
    properties = triage.differences(node, edit, ("title", "status", "assignee"))
    changed = properties | ({"alerts": sorted(after)} if after != before else {})
    if changed or edit.comment:
        tx.run("cases/edit", id=id_, properties=properties, now=now())
        created = audit.Change("case.created", id_, None, changed, edit.comment)
        entry = created if is_new else triage.entry("case", node | {"alerts": sorted(before)}, changed, edit.comment)
        audit.record_all(tx, by, [entry])
    return get(tx, id_)


def _regroup(tx: Tx, id_: str, members: set[str], edit: CaseEdit, by: str) -> set[str]:
    """Move alerts in and out, and return the new members."""
    wanted = members.union(edit.add).difference(edit.remove)
    if edit.gather:
        rows = tx.run(
            "alerts/related", ids=sorted(wanted), free=True, after_score=None, after_id=None, limit=MOST_ALERTS + 1
        )
        wanted |= {row["id"] for row in rows}.difference(edit.remove)
    if len(wanted) > MOST_ALERTS:
        raise TooLargeError(
            f"a case holds at most {MOST_ALERTS:,} alerts: name the ones that you want, without `gather`"
        )
    changes, entries = [], []
    for alert, node in triage.hold(tx, (wanted ^ members).union(edit.remove)).items():
        old, new = node.get("case_id"), id_ if alert in wanted else None
        if old not in (None, id_):
            raise ConflictError(f"{alert} is in the case {old}; nothing was saved")
        if old != new:
            changes.append({"id": alert, "properties": {"case_id": new}})
            entries.append(audit.Change("alert.changed", alert, {"case": old}, {"case": new}))
    tx.run("alerts/edit", changes=changes, now=now())
    audit.record_all(tx, by, entries)
    return wanted


def _case(row: Row) -> Case:
    customers = dict.fromkeys(customer for alert in row["alerts"] for customer in alert["customers"])
    return Case(**row["found"], alerts=[alert["id"] for alert in row["alerts"]], customers=list(customers))
