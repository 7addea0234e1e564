"""An alert, as users see it."""

import json
from collections.abc import Mapping
from typing import Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, Field

from ringwatch.access.fields import Moment
from ringwatch.domain.server import Server
from ringwatch.graph.client import query

Status = Literal["open", "investigating", "confirmed", "dismissed"]
STATUSES: tuple[Status, ...] = get_args(Status)

_EXAMPLE: dict[str, Any] = {
    "id": "al_5f0c1b7e9a2d4c6e8b3a7d10",
    "detector": "refund_cycle",
    "version": 1,
    "status": "open",
    "score": 0.86,
    "summary": "ana bought from shop-7 for 100.10 EUR on 2025-03-04 at 10:00 UTC. "
    "2 hours later, 99.00 EUR was back with ana, straight from the seller.",
    "customers": ["ana", "shop-7"],
    "transactions": ["t1", "t2"],
    "evidence": {"hops": 1, "elapsed_seconds": 7200, "largest_gap": 0.010989, "payments": []},
    "browser_url": "http://127.0.0.1:7474/browser/?cmd=edit&arg=…",
    "params": {"window": "3d", "tolerance": 0.2, "max_hops": 3, "include_refunds": False},
    "template_hash": "9b1d…",
    "first_payment": "2025-03-04T10:00:00Z",
    "last_payment": "2025-03-04T12:00:00Z",
    "created": "2025-03-05T03:00:01Z",
    "updated": "2025-03-05T03:00:01Z",
    "revision": 1,
}


class Reopening(BaseModel):
    """What a sweep found that the dismissal had not seen."""

    time: Moment
    reason: str
    transactions: list[str]
    customers: list[str]


class Alert(BaseModel):
    model_config = ConfigDict(frozen=True, json_schema_extra={"examples": [_EXAMPLE]})

    id: str
    detector: str
    version: int
    status: Status
    score: float = Field(description="From 0 to 1. It orders a queue; it is not a probability.")
    summary: str
    customers: list[str]
    transactions: list[str] = Field(description="Every payment of every match, oldest first.")
    evidence: dict[str, Any] = Field(description="The detector's own. For a pattern: its strongest match, in order.")
    browser_url: str = Field(description="Opens the ring in Neo4j Browser.")
    params: dict[str, Any]
    template_hash: str
    first_payment: Moment | None = None
    last_payment: Moment | None = None
    created: Moment
    updated: Moment
    revision: int = Field(description="Rises with every change. In quotes, it is the ETag.")
    assignee: str | None = None
    case: str | None = Field(default=None, description="The id of the case that holds it.")
    reopened: Reopening | None = Field(default=None, description="Set from a reopening until the next verdict.")

    @classmethod
    def from_node(cls, node: Mapping[str, Any], server: Server) -> Self:
        # The id is ours, and is letters and digits alone, so it can stand in the query's text.
        cypher = query("alerts/browser").replace("$id", f"'{node['id']}'").strip()
        return cls.model_validate(
            {
                **node,
                "case": node.get("case_id"),
                "reopened": json.loads(node.get("reopened") or "null"),
                "evidence": json.loads(node["evidence"]),
                "params": json.loads(node["params"]),
                "browser_url": server.browser_link(cypher),
            }
        )
