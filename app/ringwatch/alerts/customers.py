"""One customer: who they are, and what they paid and were paid."""

import math
from typing import Any

from pydantic import BaseModel, Field

from ringwatch.access.fields import Moment
from ringwatch.alerts.payments import Payment
from ringwatch.domain.errors import NotFoundError
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.domain.times import to_micros
from ringwatch.domain.transaction import Transaction
from ringwatch.graph.client import Graph, Tx
from ringwatch.graph.ledger import LATEST


class Profile(BaseModel):
    id: str
    merchant: bool
    seed: bool = Field(description="Whether the customer is marked as bad.")
    seed_sources: list[str] = Field(description="What marked them: confirmed alerts' ids, or `manual`.")
    sent: int = Field(description="How many payments.")
    received: int
    first_payment: Moment | None
    last_payment: Moment | None
    alerts: int
    measures: dict[str, Any] = Field(description="What detectors have stored on the customer, such as `pagerank`.")


def profile(graph: Graph, id_: str) -> Profile:
    for row in graph.read("customers/profile", id=id_):
        properties, ends = row.pop("properties"), row.pop("ends")
        sources = properties.pop("seed_sources", [])
        return Profile(
            id=properties.pop("id"),
            seed=bool(sources),
            seed_sources=sources,
            first_payment=min(ends, default=None),
            last_payment=max(ends, default=None),
            measures={name: value for name, value in sorted(properties.items()) if _is_measure(value)},
            **row,
        )
    raise _missing(id_)


def history(graph: Graph, id_: str, *, limit: int, cursor: str | None) -> Page[Payment]:
    """Newest first."""
    time, after = read_cursor(cursor, int, str) if cursor else (LATEST, None)

    def read(tx: Tx) -> list[Payment]:
        require(tx, id_)
        rows = tx.run("customers/history", id=id_, time=time, after_id=after, limit=limit + 1)
        return [Payment.of(Transaction.from_node(row["trx"])) for row in rows]

    return page_of(graph.reading(read), limit, lambda payment: (to_micros(payment.time), payment.id))


def require(tx: Tx, id_: str) -> None:
    if not tx.run("seeds/known", ids=[id_]):
        raise _missing(id_)


def _missing(id_: str) -> NotFoundError:
    return NotFoundError(f"there is no customer {id_!r}")


def _is_measure(value: object) -> bool:
    """Embeddings and packed columns mean nothing to a reader."""
    if isinstance(value, list):
        return all(isinstance(item, str) for item in value)
    return isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))
