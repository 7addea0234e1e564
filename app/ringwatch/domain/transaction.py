"""A payment, as it is stored and shown."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from ringwatch.domain.times import iso

# The ledger stores a type as its position here, so new types go at the end.
TYPES = ("purchase", "transfer", "refund", "repayment", "topup", "withdrawal")


@dataclass(frozen=True, slots=True)
class Transaction:
    """`time` is in microseconds. `amount` is the decimal as it came in: no sign, exponent or grouping."""

    id: str
    time: int
    sender: str
    receiver: str
    amount: str
    currency: str | None = None
    type: str = "transfer"
    product: str | None = None
    status: str | None = None
    channel: str | None = None
    acquirer: str | None = None
    country: str | None = None

    @classmethod
    def from_node(cls, node: Mapping[str, Any]) -> Self:
        """Read the properties of a Trx node, whose own `amount` is a float for searching."""
        values: dict[str, Any] = {name: node.get(name) for name in FIELDS} | {"amount": node["amount_text"]}
        return cls(**values)

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in FIELDS} | {"time": iso(self.time)}


FIELDS = tuple(field.name for field in fields(Transaction))
