"""Finds the header among the first rows of a sheet or a text file, and the data below it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

import polars as pl

from ringwatch.domain.errors import InvalidInputError, UsageError
from ringwatch.ingest.columns.text import PADDING
from ringwatch.ingest.readers.table import Block, Builder, Hints, Record, Table, check_width, distinct_names, name_key

SAMPLE_ROWS = 300
OWN_COLUMN = "ringwatch_reading"
"""Marks the header of a file of rejected rows."""

_VALUE = re.compile(r"[-+(]?\s*[$€£¥]?\s*[.,]?\d[\d\s.,:/+TZeE-]*\)?|0x[0-9a-fA-F]+|\d{1,2}[ -]\w{3,9}[ -]\d{2,4}.*")


def read(source: Iterable[Record | Block], into: Builder, hints: Hints) -> Table:
    """Blocks may come only after `into.columns` is set."""
    filled = (each for each in source if isinstance(each, Block) or _is_filled(each))
    first = islice(filled, max(SAMPLE_ROWS, (hints.header_line or 0) + 20))
    sample = [each for each in first if isinstance(each, Record)]
    if not sample:
        return into.table()
    start, has_header = _locate(sample, hints)
    above, data = sample[: start + has_header], sample[start + has_header :]
    usual = Counter(len(record.cells) for record in data).most_common(1)[0][0] if data else 0
    if has_header:
        header = sample[start].cells
        into.columns = distinct_names(header)
        into.notes.append(f"header on line {sample[start].line}")
    else:
        into.columns = distinct_names([None] * usual)
        into.notes.append("no header: columns go by their numbers")
    check_width(len(into.columns))
    if start:
        into.notes.append(f"{start} title line{'s' * (start > 1)} skipped, up to line {sample[start - 1].line}")
    into.add(_data(chain(data, filled), above, usual, into))
    return into.table()


def known_names(cells: Sequence[str | None], hints: Hints) -> int:
    """How surely a row is the header: the expected names in it, less the cells that look like data."""
    if OWN_COLUMN in cells:
        return len(cells)
    return len({name_key(cell) for cell in cells if cell and len(cell) < 200} & hints.names) - values(cells)


def values(cells: Sequence[str | None]) -> int:
    return sum(len(cell) < 100 and bool(_VALUE.fullmatch(cell)) for cell in _filled(cells))


def _is_filled(record: Record) -> bool:
    return bool(record.fault or "".join(filter(None, record.cells)).strip(PADDING))


def _filled(cells: Sequence[str | None]) -> list[str]:
    return [text for cell in cells if cell and (text := cell.strip(PADDING))]


def _locate(sample: list[Record], hints: Hints) -> tuple[int, bool]:
    """Where the table starts, and whether it starts with a header."""
    if hints.header_line == 0:
        return 0, False
    if hints.header_line:
        for position, record in enumerate(sample):
            if record.line == hints.header_line:
                return position, True
        raise UsageError(f"--header-line is {hints.header_line}, but no row starts on that line")
    widths = [len(_filled(record.cells)) for record in sample]
    usual = Counter([width for width in widths if width > 1] if 2 * widths.count(1) < len(widths) else widths)
    width = max(usual, key=lambda width: (usual[width] * width, width))
    # A header far down must not turn the payments above it into titles.
    data_run = (n for n in range(len(sample)) if widths[n] >= max(width, 4) and values(sample[n].cells) >= 2)
    scores = [known_names(record.cells, hints) for record in sample[: next(islice(data_run, 2, None), None)]]
    if scores and max(scores) >= min(2, width):
        return scores.index(max(scores)), True
    start = next(n for n, record in enumerate(sample) if widths[n] > 0.6 * width or values(record.cells) >= 2)
    if values(sample[start].cells):
        return start, False
    following = sample[start + 1 : start + 3]
    if len(following) == 2 and widths[start + 1] > widths[start] and [values(r.cells) > 0 for r in following] == [0, 1]:
        return start + 1, True
    return start, True


def _data(source: Iterable[Record | Block], above: list[Record], usual: int, into: Builder) -> Iterator[Record | Block]:
    width = len(into.columns)
    repeats = {tuple(map(name_key, _filled(record.cells))) for record in above}
    reordered = {tuple(sorted(keys)) for keys in repeats if len(keys) > 2}
    openings = {cell.lower() for record in above for cell in _filled(record.cells)} | {""}
    repeated = short = 0
    for record in (each for item in source for each in _regular(item, width, usual, openings)):
        if isinstance(record, Block) or record.fault:
            yield record
            continue
        line, cells, _ = record
        keys = tuple(map(name_key, _filled(cells))) if (cells[0] or "").strip(PADDING).lower() in openings else ()
        if keys in repeats and keys:
            repeated += 1
        elif tuple(sorted(keys)) in reordered:
            raise InvalidInputError(f"line {line} repeats the header in another order: split the file there")
        elif len(cells) > width and (len(cells) > usual or _filled(cells[width:])):
            # Even an empty cell too many may be the last of several that a stray separator has pushed along.
            reason = f"it has {len(cells)} cells where the table has {width}: is a separator in a value unquoted?"
            yield Record(line, cells, reason)
        else:
            short += len(cells) < min(width, usual)
            yield record
    if repeated:
        into.notes.append(f"{repeated:,} repeated header or title line{'s' * (repeated > 1)} skipped")
    if short:
        into.notes.append(f"{short:,} short row{'s' * (short > 1)}, whose last cells are taken as empty")


def _regular(item: Record | Block, width: int, usual: int, openings: set[str]) -> Iterable[Record | Block]:
    """A block stays whole unless one of its rows may be empty, a header, or of another width."""
    if isinstance(item, Record):
        return (item,)
    cells, texts = item.cells, pl.all().str.strip_chars(PADDING).fill_null("")
    if cells.width == width or width < cells.width <= usual:
        opening = cells[:, :1].select(texts.str.to_lowercase()).to_series()
        empty = cells.filter(opening == "").select(pl.all_horizontal(texts == "")).to_series().any()
        beyond = cells.width > width and cells[:, width:].select(pl.any_horizontal(texts != "")).to_series().any()
        if not (empty or beyond or opening.is_in(list(openings - {""})).any()):
            return (Block(item.line, cells[:, :width]),)
    return filter(_is_filled, item.records())
