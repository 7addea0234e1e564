"""The form in which valid payments travel from the readers to the writer: a Polars frame."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass

import polars as pl

from ringwatch.domain.transaction import FIELDS, Transaction

# The fields of a Transaction, then further columns as a JSON object, then the row's place in its source.
SCHEMA = pl.Schema(
    {name: pl.Int64() if name == "time" else pl.String() for name in FIELDS}
    | {"attributes": pl.String(), "line": pl.Int64()}
)


@dataclass(frozen=True)
class Rejection:
    line: int
    field: str | None
    reason: str


def batch_of(transactions: Iterable[Transaction]) -> pl.DataFrame:
    rows = [(*astuple(transaction), None, line) for line, transaction in enumerate(transactions, start=1)]
    return pl.DataFrame(rows, schema=SCHEMA, orient="row")
