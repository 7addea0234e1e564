"""What a load comes to. Rows read are always loaded + duplicates + rejected."""

from collections.abc import Sequence

import polars as pl
from pydantic import BaseModel, Field

from ringwatch.graph.client import Graph
from ringwatch.ingest import writer
from ringwatch.ingest.batch import Rejection


class RowError(BaseModel):
    file: str | None = Field(default=None, description="With the sheet or member after it, where there are several.")
    line: int
    field: str | None = Field(description="Null where the row as a whole cannot be read.")
    reason: str


class Outcome(BaseModel):
    loaded: int = 0
    duplicates: int = Field(default=0, description="Rows that were stored already.")
    rejected: int = 0
    errors: list[RowError] = Field(default=[], description="Why rows were rejected.")


def store(graph: Graph, batch: pl.DataFrame, rejections: Sequence[Rejection], source: str | None = None) -> Outcome:
    """Write one batch, in one transaction. Every rejection is listed."""
    written = writer.write(graph, batch, source) if batch.height else writer.Written(0, 0, ())
    found = sorted((*rejections, *written.conflicts), key=lambda rejection: rejection.line)
    errors = [RowError(line=each.line, field=each.field, reason=each.reason) for each in found]
    return Outcome(loaded=written.loaded, duplicates=written.duplicates, rejected=len(errors), errors=errors)
