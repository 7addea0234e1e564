"""What was detected in a file and how its first rows read."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

import polars as pl
from pydantic import BaseModel, Field

from ringwatch.domain.transaction import FIELDS, Transaction
from ringwatch.ingest.outcome import RowError
from ringwatch.ingest.staging import Part, Staged

FIRST_ROWS = 10


class PartRead(BaseModel):
    name: str
    import_id: str = Field(description="What this part's Trx nodes have as `import_id`.")
    columns: list[str]
    rows: int
    detected: list[str]
    mapping: dict[str, Any] = Field(description="The mapping with everything that was detected filled in.")


class Preview(BaseModel):
    read: int
    valid: int
    duplicates: int = Field(description="Rows that repeat an earlier row of the file, id and all.")
    rejected: int
    errors: list[RowError]
    notes: list[str]
    parts: list[PartRead]
    transactions: list[dict[str, Any]] = Field(description="The first few, as they would be stored.")


def described(part: Part) -> PartRead:
    return PartRead(
        name=part.label,
        import_id=part.source,
        columns=list(part.table.columns),
        rows=part.table.size,
        detected=part.notes,
        mapping=part.plan.settled.given(),
    )


def preview(staged: Staged) -> Preview:
    return Preview(
        read=staged.read,
        valid=sum(part.to_store for part in staged.parts),
        duplicates=sum(part.duplicates for part in staged.parts),
        rejected=staged.rejected,
        errors=staged.errors(),
        notes=staged.notes,
        parts=[described(part) for part in staged.parts],
        transactions=list(islice(transactions(staged), FIRST_ROWS)),
    )


def transactions(staged: Staged) -> Iterator[dict[str, Any]]:
    for part in staged.parts:
        for batch in part.batches():
            yield from _as_json(batch)


def _as_json(batch: pl.DataFrame) -> Iterator[dict[str, Any]]:
    for *values, attributes in batch.select(*FIELDS, "attributes").iter_rows():
        yield Transaction(*values).to_json() | ({"attributes": json.loads(attributes)} if attributes else {})
