"""The truth about a file: its cases, from two of its own columns or from a file of labels."""

from dataclasses import dataclass

import polars as pl

from ringwatch.domain.errors import InvalidInputError
from ringwatch.ingest.readers import Source, naming, read_table
from ringwatch.ingest.sources import column_named
from ringwatch.ingest.staging import Staged

INNOCENT = ("", "0", "0.0", "-1", "false", "no", "none", "normal")
"""Labels that mark no fraud, in any case."""

_COLUMNS = ("transaction", "shape", "case", "fraud", "detector")
_SCHEMA = dict.fromkeys(_COLUMNS, pl.String)


@dataclass(frozen=True)
class Case:
    name: str
    pattern: str
    fraud: bool
    """False for an innocent look-alike."""
    detector: str | None
    """The one whose alerts count. None means any."""
    customers: frozenset[str]
    transactions: tuple[str, ...]
    """In the order of time."""


def payments_of(staged: Staged) -> pl.DataFrame:
    batches = (batch for part in staged.parts for batch in part.batches())
    frames = [batch.select("id", "time", "sender", "receiver") for batch in batches]
    if not any(frame.height for frame in frames):
        raise InvalidInputError(f"{staged.name}: it holds no valid payment")
    return pl.concat(frames)


def from_columns(staged: Staged, label: str, case: str | None) -> pl.DataFrame:
    """The file must have been staged with these columns kept."""
    frames = [pl.DataFrame(schema=_SCHEMA)]
    for part in staged.parts:
        shape, group = (name and column_named(name, part.table, "the labels") for name in (label, case))
        kept = pl.col("attributes").str.json_decode(pl.Struct(dict.fromkeys(part.plan.keep, pl.String))).struct
        wanted = {"transaction": pl.col("id"), "shape": kept.field(shape or "")}
        wanted |= {"case": kept.field(group)} if group else {}
        frames += [batch.select(**wanted).filter(~_innocent("shape")) for batch in part.batches()]
    return pl.concat(frames, how="diagonal")


def from_file(source: Source, name: str) -> pl.DataFrame:
    """As `ringwatch generate --labels` writes it. Only `transaction` and `shape` are required."""
    with read_table(source, _COLUMNS, name=name) as table, naming(name):
        columns = {each: column_named(each, table, "the labels") for each in _COLUMNS[:2]}
        columns |= {each: found for each in _COLUMNS[2:] if (found := table.find(each))}
        frames = [pl.DataFrame(schema=_SCHEMA)]
        for rows in table.batches():
            frames.append(pl.DataFrame({each: rows.cells[column] for each, column in columns.items()}))
            if len(bad := rows.lines.filter(rows.faults.is_not_null() | frames[-1]["transaction"].is_null())):
                raise InvalidInputError(f"line {bad[0]} names no transaction")
    return pl.concat(frames, how="diagonal").filter(~_innocent("shape"))


def cases(labels: pl.DataFrame, payments: pl.DataFrame) -> list[Case]:
    """A labelled payment without a case is a case of its own."""
    unknown = labels.join(payments, left_on="transaction", right_on="id", how="anti")["transaction"]
    if len(unknown):
        raise InvalidInputError(f"{len(unknown):,} labels name no payment of the file, such as {unknown[0]!r}")
    rows = (
        labels.join(payments, left_on="transaction", right_on="id")
        .with_columns(case=pl.coalesce("case", "transaction"), fraud=pl.col("fraud").is_null() | ~_innocent("fraud"))
        .sort("time", "transaction")
        .group_by("case", "shape", "fraud", "detector", maintain_order=True)
        .agg("sender", "receiver", "transaction")
    )
    return [
        Case(name, pattern, fraud, detector, frozenset(senders + receivers), tuple(ids))
        for name, pattern, fraud, detector, senders, receivers, ids in rows.iter_rows()
    ]


def _innocent(column: str) -> pl.Expr:
    return pl.col(column).fill_null("").str.to_lowercase().is_in(INNOCENT)
