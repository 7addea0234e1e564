"""Stores staged files through Bolt, and keeps their records."""

from collections.abc import Sequence
from dataclasses import astuple

import polars as pl

from ringwatch.graph.client import Graph
from ringwatch.ingest import imports, writer
from ringwatch.ingest.batch import Rejection
from ringwatch.ingest.imports import Import
from ringwatch.ingest.known import Known
from ringwatch.ingest.preview import described
from ringwatch.ingest.progress import Progress, silent
from ringwatch.ingest.staging import Staged
from ringwatch.ingest.validation import REJECTIONS

BATCH_ROWS = 10_000


def begin(record: Import, staged: Staged) -> Import:
    """Enter what is known before anything is stored."""
    record.read, record.rejected = staged.read, staged.rejected
    record.duplicates = sum(part.duplicates for part in staged.parts)
    record.parts = [described(part) for part in staged.parts]
    return record


def faultless(graph: Graph, files: Sequence[Staged], progress: Progress = silent) -> bool:
    """Whether every row would load. Rows whose ids conflict with stored ones are rejected on the way."""
    for part in (part for file in files for part in file.parts):
        conflicts, done = part.rejecting(), 0
        for batch in part.batches(BATCH_ROWS):
            progress(f"Comparing {part.label}", done, part.to_store)
            conflicts.append(_frame(writer.rehearse(graph, batch).conflicts))
            done += batch.height
    return not any(file.rejected for file in files)


def withhold(record: Import, staged: Staged) -> None:
    """A strict load that met a fault rejects every row."""
    record.duplicates, record.rejected, record.errors = 0, staged.read, staged.errors()


def write(graph: Graph, record: Import, staged: Staged, progress: Progress = silent) -> None:
    total, done, known = sum(part.to_store for part in staged.parts), 0, Known()
    for part in staged.parts:
        conflicts = part.rejecting()
        for batch in part.batches(BATCH_ROWS):
            progress(f"Loading {staged.name}", done, total)
            written = writer.write_next(graph, batch, part.source, known)
            conflicts.append(_frame(written.conflicts))
            record.loaded += written.loaded
            record.duplicates += written.duplicates
            record.rejected += len(written.conflicts)
            done += batch.height


def conclude(graph: Graph, record: Import, staged: Staged) -> None:
    if staged.rejected:
        record.errors = staged.errors()
        imports.keep_rejects(graph, staged)
        record.has_rejects = True


def _frame(rejections: Sequence[Rejection]) -> pl.DataFrame:
    return pl.DataFrame([astuple(rejection) for rejection in rejections], schema=REJECTIONS, orient="row")
