"""Who changed what, from what, and when. An entry is written in its change's transaction, and never touched again."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, Field

from ringwatch.access.fields import Moment, new_id
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.domain.times import now
from ringwatch.graph.client import Graph, Row, Tx

SYSTEM = "ringwatch"
COMMAND_LINE = "command line"

Values = Mapping[str, Any] | None


@dataclass(frozen=True)
class Change:
    action: str
    """`kind.verb`, such as `schedule.deleted`."""
    subject: str
    before: Values = None
    after: Values = None
    comment: str | None = None


class AuditEntry(BaseModel):
    id: str
    time: Moment
    by: str = Field(description="A key's name, `command line`, or `ringwatch` for what a sweep did.")
    action: str = Field(examples=["alert.changed", "alert.commented", "alert.reopened", "key.revoked"])
    subject: str = Field(description="The id or name of what changed.")
    before: dict[str, Any] | None
    after: dict[str, Any] | None
    comment: str | None = None


def record(
    tx: Tx, by: str, action: str, subject: str, before: Values = None, after: Values = None, comment: str | None = None
) -> None:
    """`audit.record(tx, caller.name, "rates.loaded", file_name, after={"rates": 12})`. Values are JSON values."""
    record_all(tx, by, [Change(action, subject, before, after, comment)])


def record_all(tx: Tx, by: str, changes: Sequence[Change]) -> None:
    moment, prefix = now(), new_id("au")
    entries = [
        {
            "id": f"{prefix}{place:05x}",
            "time": moment,
            "by": by,
            "kind": change.action.partition(".")[0],
            **vars(change),
            "before": json.dumps(change.before),
            "after": json.dumps(change.after),
        }
        for place, change in enumerate(changes)
    ]
    if entries:
        tx.run("audit/append", entries=entries)


def page(
    graph: Graph,
    *,
    kind: str | None = None,
    subject: str | None = None,
    by: str | None = None,
    limit: int = 50,
    cursor: str | None = None,
) -> Page[AuditEntry]:
    """Newest first."""
    [before] = read_cursor(cursor, str) if cursor else ["~"]
    name = "audit/page" if subject is None else "audit/page_of_subject"
    rows = graph.read(name, kind=kind, subject=subject, by=by, before=before, limit=limit + 1)
    return page_of([_entry(row["entry"]) for row in rows], limit, lambda entry: [entry.id])


def trail(tx: Tx, kind: str, subject: str) -> list[AuditEntry]:
    """All of one subject's entries, oldest first."""
    rows = tx.run("audit/page_of_subject", kind=kind, subject=subject, by=None, before="~", limit=2**31 - 1)
    return [_entry(row["entry"]) for row in reversed(rows)]


def _entry(node: Row) -> AuditEntry:
    return AuditEntry.model_validate(node | {name: json.loads(node[name]) for name in ("before", "after")})
