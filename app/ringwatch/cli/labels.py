"""Labels for `train` and `ttest`: from a file, or else from the verdicts."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click
import polars as pl

from ringwatch.detectors.syndicates.labels import SCHEMA, Labels
from ringwatch.domain.errors import InvalidInputError, UsageError
from ringwatch.ingest.columns import text, times
from ringwatch.ingest.readers import Table, naming, read_table

F = TypeVar("F", bound=Callable[..., Any])

_COLUMNS = {
    "customer": ("customer", "customer_id", "account", "account_id", "node_id", "id"),
    "fraud": ("fraud", "is_fraud", "label"),
    "date": ("date", "time"),
}
_WORDS = dict.fromkeys(("1", "1.0", "true", "yes", "fraud", "confirmed"), True) | dict.fromkeys(
    ("0", "0.0", "false", "no", "not fraud", "innocent", "dismissed"), False
)


def label_options(command: F) -> F:
    decorators = [
        click.argument("file", required=False, metavar="[LABELS]", type=click.Path(dir_okay=False, path_type=Path)),
        click.option(
            "--map", "mapped", multiple=True, metavar="FIELD=COLUMN", help="The column of customer, fraud or date."
        ),
        click.option("--rest-innocent", is_flag=True, help="Count every customer without a label as not fraud."),
    ]
    for decorate in reversed(decorators):
        command = decorate(command)
    return command


def from_file(path: Path | None, mapped: Sequence[str], rest_innocent: bool) -> Labels | None:
    """None without a file. One wrong row refuses the whole file, since a model would hide the loss."""
    if path is None:
        if mapped:
            raise UsageError("--map names columns of a label file, and no file is given")
        return None
    given = {field.strip(): column for field, _, column in (each.partition("=") for each in mapped)}
    if unknown := sorted(given.keys() - _COLUMNS.keys()):
        raise UsageError(f"--map {unknown[0]!r}: the fields of a label are {', '.join(_COLUMNS)}")
    expected = [*given.values(), *(name for names in _COLUMNS.values() for name in names)]
    with read_table(path, expected) as table, naming(path.name):
        return Labels(_one_per_customer(_rows(table, _sources(table, given))), "file", rest_innocent)


def _sources(table: Table, given: dict[str, str]) -> dict[str, str]:
    found = {}
    for field, usual in _COLUMNS.items():
        if column := next(filter(None, map(table.find, [given[field]] if field in given else usual)), None):
            found[field] = column
        elif field != "date" or given.get(field):
            columns = ", ".join(map(text.shown, table.columns[:40]))
            raise UsageError(f"no column is known for {field}: add --map {field}=COLUMN. The columns are {columns}")
    return found


def _rows(table: Table, sources: dict[str, str]) -> pl.DataFrame:
    style = times.survey(table.column(sources["date"])) if "date" in sources else None
    parts = [SCHEMA.to_frame()]
    for rows in table.batches():
        ids, words = text.clean(rows.cells[sources["customer"]]), rows.cells[sources["fraud"]]
        fraud = words.str.to_lowercase().replace_strict(_WORDS, default=None, return_dtype=pl.Boolean)
        dates = times.parse(rows.cells[sources["date"]], style) if style else None
        cells = pl.DataFrame({"line": rows.lines, "id": ids, "fraud": fraud, "word": words.fill_null("")})
        fault = pl.coalesce(
            pl.lit(rows.faults),
            pl.when(pl.col("id").is_null()).then(pl.lit("the customer is missing")),
            pl.when(pl.col("fraud").is_null()).then(text.quoting(pl.col("word"), "is not a label: write 1 or 0")),
            pl.lit(None if dates is None else dates["fault"]),
        )
        for line, reason in cells.select("line", fault=fault).drop_nulls().iter_rows():
            raise InvalidInputError(f"line {line}: {reason}")
        labels = cells.select("id", "fraud", date=None if dates is None else dates["value"], case=None)
        parts.append(labels.cast(SCHEMA))
    return pl.concat(parts)


def _one_per_customer(rows: pl.DataFrame) -> pl.DataFrame:
    both = rows.filter(pl.col("fraud").n_unique().over("id") > 1)["id"]
    if len(both):
        raise InvalidInputError(f"customer {text.shown(both[0])} is labelled both fraud and not fraud")
    return rows.sort("date", nulls_last=True).unique("id", keep="first")
