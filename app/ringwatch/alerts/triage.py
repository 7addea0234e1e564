"""Status, assignee and comments, and what follows from a verdict."""

from collections.abc import Collection, Iterable, Mapping
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from ringwatch.access import audit
from ringwatch.access.fields import Label, Remark
from ringwatch.alerts import queue, reopening
from ringwatch.alerts.model import Alert, Status
from ringwatch.domain.errors import StaleError
from ringwatch.domain.times import now
from ringwatch.graph import seeds
from ringwatch.graph.client import Graph, Row, Tx

MOST_AT_ONCE = 1000

_BLANK_IS_NONE = BeforeValidator(lambda value: None if isinstance(value, str) and not value.strip() else value)

Assignee = Annotated[Label | None, _BLANK_IS_NONE, Field(description="Any name. `null` takes the assignee off.")]
Comment = Annotated[Remark | None, _BLANK_IS_NONE]


class Triage(BaseModel):
    """What is left out stays as it is."""

    model_config = ConfigDict(
        extra="forbid",
        json_schema_extra={"examples": [{"status": "confirmed", "comment": "Both accounts use one device."}]},
    )

    status: Status | None = None
    assignee: Assignee = None
    comment: Comment = None


def apply(
    graph: Graph, ids: Iterable[str], triage: Triage, by: str, revisions: Mapping[str, Collection[int]] | None = None
) -> list[Alert]:
    """Change all of these alerts or none. Each one named in `revisions` must still be at one of those."""
    wanted = list(dict.fromkeys(ids))

    def work(tx: Tx) -> list[Row]:
        held = hold(tx, wanted)
        if stale := [id_ for id_, known in (revisions or {}).items() if held[id_]["revision"] not in known]:
            raise StaleError(f"changed since you read it: {', '.join(stale[:20])}. Read it again; nothing was saved")
        changes, entries = [], []
        for id_, node in held.items():
            after = differences(node, triage, ("status", "assignee"))
            if after or triage.comment:
                consequences = _consequences(tx, node, after["status"]) if "status" in after else {}
                changes.append({"id": id_, "properties": after | consequences})
                entries.append(entry("alert", node, after, triage.comment))
                if "seeded" in consequences:
                    entries.append(_seeding(id_, node.get("seeded"), consequences["seeded"]))
        tx.run("alerts/edit", changes=changes, now=now())
        audit.record_all(tx, by, entries)
        return tx.run("alerts/get", ids=wanted)

    return [Alert.from_node(row["alert"], graph.server) for row in graph.writing(work)]


def hold(tx: Tx, ids: Collection[str]) -> dict[str, Row]:
    """Lock alerts until the transaction ends, in the order in which sweeps lock them."""
    held = {row["alert"]["id"]: row["alert"] for row in tx.run("alerts/hold", ids=sorted(ids))}
    if unknown := set(ids) - held.keys():
        raise queue.missing(min(unknown))
    return held


def differences(node: Row, edit: BaseModel, names: Iterable[str]) -> dict[str, Any]:
    """The values of an edit that were sent and are new. Only an assignee can be set to nothing."""
    sent = edit.model_dump(include=set(names), exclude_unset=True)
    return {name: value for name, value in sent.items() if value != node.get(name) and (value or name == "assignee")}


def entry(kind: str, node: Row, after: Mapping[str, Any], comment: str | None) -> audit.Change:
    if not after:
        return audit.Change(f"{kind}.commented", node["id"], comment=comment)
    return audit.Change(f"{kind}.changed", node["id"], {name: node.get(name) for name in after}, after, comment)


def _seeding(alert: str, before: list[str] | None, after: list[str] | None) -> audit.Change:
    action = "seed.unmarked" if after is None else "seed.marked"
    return audit.Change(action, alert, {"customers": before or []}, {"customers": after or []})


def _consequences(tx: Tx, node: Row, status: Status) -> Row:
    """Act on a change of status, and return the further properties that go with it."""
    properties: Row = {"reopened": None} if status in ("confirmed", "dismissed") else {}
    if node["status"] == "confirmed":
        seeds.unmark(tx, node.get("seeded", ()), node["id"])
        properties["seeded"] = None
    if status == "confirmed":
        # Kept apart from `customers`: a group's members can change, and a verdict covers those it saw.
        properties["seeded"] = [row["id"] for row in tx.run("seeds/known", ids=node["customers"])]
        seeds.mark(tx, properties["seeded"], node["id"])
    if status == "dismissed":
        properties |= reopening.judged(node)
    return properties
