"""The payments that an alert cites, in full."""

from typing import Self

from pydantic import BaseModel, Field

from ringwatch.access.fields import Moment
from ringwatch.alerts import queue
from ringwatch.domain.errors import ConflictError
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.domain.transaction import FIELDS, Transaction
from ringwatch.graph import transactions
from ringwatch.graph.client import Graph, Tx


class Payment(BaseModel):
    id: str
    time: Moment
    sender: str
    receiver: str
    amount: str
    currency: str | None
    type: str
    product: str | None
    status: str | None
    channel: str | None
    acquirer: str | None
    country: str | None

    @classmethod
    def of(cls, transaction: Transaction, **more: object) -> Self:
        return cls.model_validate({name: getattr(transaction, name) for name in FIELDS} | more)


class CitedPayment(Payment):
    in_summary: bool = Field(description="Whether it belongs to the match that the alert's summary tells of.")


def page(graph: Graph, alert: str, *, limit: int, cursor: str | None) -> Page[CitedPayment]:
    [after] = read_cursor(cursor, str) if cursor else [None]
    return page_of(graph.reading(lambda tx: cited(tx, alert, after, limit + 1)), limit, lambda payment: [payment.id])


def cited(tx: Tx, alert: str, after: str | None = None, most: int | None = None) -> list[CitedPayment]:
    """Oldest first."""
    for row in tx.run("alerts/payment_ids", id=alert):
        ids, strongest = row["ids"], set(row["strongest"])
        if after is not None and after not in ids:
            raise ConflictError("the alert's payments have changed since the page before: start from the first page")
        wanted = ids[0 if after is None else ids.index(after) + 1 :][:most]
        stored = transactions.by_id(tx, wanted)
        return [CitedPayment.of(stored[id_], in_summary=id_ in strongest) for id_ in wanted if id_ in stored]
    raise queue.missing(alert)
