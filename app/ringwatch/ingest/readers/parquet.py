"""Parquet. A row's line is its position, from 1."""

import json
from collections.abc import Iterator
from typing import IO

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from ringwatch.domain.errors import InvalidInputError, TooLargeError
from ringwatch.ingest import limits
from ringwatch.ingest.readers.table import Builder, Table, check_width, distinct_names

_BATCH_ROWS = 20_000


def read(file: IO[bytes], into: Builder) -> Table:
    into.notes.append("Parquet")
    into.favours_point = True
    try:
        source = pq.ParquetFile(file)
        check_width(source.metadata.num_columns)
        size = sum(source.metadata.row_group(n).total_byte_size for n in range(source.num_row_groups))
        # A repeated value takes no room in the file, but each cell does once it is read.
        if max(size, 8 * source.metadata.num_rows * source.metadata.num_columns) > limits.UNPACKED_BYTES:
            raise TooLargeError(f"it unpacks to more than {limits.UNPACKED_BYTES // limits.MIB:,} MiB, the limit")
        names, line = distinct_names(source.schema_arrow.names), 1
        into.columns = names
        for batch in source.iter_batches(_BATCH_ROWS):
            batch.validate(full=True)
            columns = [
                leaf for name, values in zip(names, batch, strict=True) for leaf in _leaves(name, pl.Series(values), 1)
            ]
            into.columns = distinct_names([name for name, _ in columns])
            into.numeric |= {name for name, values in columns if values.dtype.is_numeric()}
            into.add_columns(range(line, line + batch.num_rows), [_text(values) for _, values in columns])
            line += batch.num_rows
    except (pa.ArrowException, pl.exceptions.PolarsError, OSError, UnicodeError) as error:
        raise InvalidInputError(f"the Parquet file is damaged or cut short: {error}") from None
    return into.table()


def _leaves(name: str, values: pl.Series, depth: int) -> Iterator[tuple[str, pl.Series]]:
    if depth > limits.NESTING:
        raise TooLargeError(f"values are nested more than {limits.NESTING} deep, which is the limit")
    if values.dtype == pl.Struct:
        for inner in values.struct.unnest():
            yield from _leaves(f"{name}.{inner.name}", inner, depth + 1)
    else:
        yield name, values


def _text(values: pl.Series) -> pl.Series:
    kind = values.dtype
    if isinstance(kind, pl.Datetime):
        if kind.time_zone:
            return values.dt.convert_time_zone("UTC").dt.to_string("%Y-%m-%dT%H:%M:%S%.fZ")
        return values.dt.to_string("%Y-%m-%dT%H:%M:%S%.f")
    if kind.is_temporal():
        return values.dt.to_string()
    if kind.is_float():
        # pandas turns a column of whole ids into floats as soon as one is missing.
        return values.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if kind.is_nested():
        return pl.Series(
            [None if cell is None else json.dumps(cell, default=str) for cell in values.to_list()], dtype=pl.String
        )
    if kind == pl.Binary:
        try:
            return values.cast(pl.String)
        except pl.exceptions.PolarsError:
            return values.bin.encode("hex")
    return values.cast(pl.String)
