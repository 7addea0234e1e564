"""Reads and stores exchange rates. A wrong rate would bend every comparison, so a file is taken whole or not at all."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import date as Date
from datetime import timedelta
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, field_validator

from ringwatch.access import audit
from ringwatch.domain.errors import InvalidInputError, TooLargeError
from ringwatch.domain.times import DAY
from ringwatch.graph.client import Graph, Tx
from ringwatch.graph.rates import ALWAYS, Rates
from ringwatch.ingest import words
from ringwatch.ingest.columns import amounts, text, times
from ringwatch.ingest.readers import Source, Table, naming, read_table

MOST_RATES = 200_000
FAULTS_LISTED = 10

_EPOCH = Date(1970, 1, 1)
_NAMES = {"currency": ("currency", "code", "ccy"), "rate": ("rate", "exchange rate"), "date": ("date", "day", "time")}


class Rate(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    currency: str = Field(examples=["USD"])
    rate: float = Field(gt=0, allow_inf_nan=False, description="One unit in the base currency.", examples=[0.92])
    date: Date | None = Field(default=None, description="It holds from this day in UTC until the currency's next.")

    @field_validator("currency")
    @classmethod
    def _as_payments_spell_it(cls, given: str) -> str:
        name = text.clean_text(given)
        if fault := text.fault_of(name) if name else "it is empty":
            raise ValueError(fault)
        return words.currency_code(name)

    @property
    def day(self) -> int:
        return ALWAYS if self.date is None else (self.date - _EPOCH).days


class Stored(BaseModel):
    rates: int = Field(description="How many were given.")
    changed: int = Field(description="How many of them were new or different.")
    currencies: list[str] = Field(description="All that now have a rate.")
    notes: list[str]


def read_file(
    source: Source, name: str | None = None, *, decimal: amounts.Mark | None = None, order: times.Order | None = None
) -> list[Rate]:
    name = name or (source.name if isinstance(source, Path) else "the file")
    with read_table(source, [each for names in _NAMES.values() for each in names], name=name) as table, naming(name):
        _check_size(table.size)
        rows = list(_rows(table, decimal, order))
        if faults := [row for row in rows if isinstance(row, str)]:
            more = f"; and {len(faults) - FAULTS_LISTED:,} more" * (len(faults) > FAULTS_LISTED)
            raise InvalidInputError(f"no rate is stored: {'; '.join(faults[:FAULTS_LISTED])}{more}")
        if not rows:
            raise InvalidInputError("it holds no rates")
    return [row for row in rows if isinstance(row, Rate)]


def store(graph: Graph, rates: Sequence[Rate], *, by: str, replace: bool = False) -> Stored:
    """Add rates, each in place of any with its currency and date. With `replace`, all others go."""
    _check_size(len(rates))
    values: dict[tuple[str, int], float] = {}
    for each in rates:
        if (other := values.setdefault((each.currency, each.day), each.rate)) != each.rate:
            when = f" on {each.date}" if each.date else ""
            raise InvalidInputError(f"no rate is stored: {each.currency!r} has two{when}, {other} and {each.rate}")

    def write(tx: Tx) -> int:
        tx.run("graph/lock", name="rates")
        old = {(each.currency, each.day): each.rate for each in _flat(_history(tx))}
        changed: list[list[Any]] = [[*key, rate] for key, rate in values.items() if old.get(key) != rate]
        dropped = [list(key) for key in old if replace and key not in values]
        if changed or dropped:
            tx.run("rates/save", changed=changed, dropped=dropped)
            after = {"changed": len(changed), "dropped": len(dropped), "currencies": sorted({c for c, *_ in changed})}
            audit.record(tx, by, "rates.loaded", "rates", before={"rates": len(old)}, after=after)
        return len(changed)

    changed, history = graph.writing(write), Rates.stored(graph).history
    notes = []
    if history and not any(set(known) == {1} for _, known in history.values()):
        notes.append("no currency has the rate 1: payments in the base currency need such a row, like any others")
    return Stored(rates=len(values), changed=changed, currencies=list(history), notes=notes)


def listed(graph: Graph) -> list[Rate]:
    """By currency, then by date."""
    return list(_flat(graph.reading(_history)))


def _history(tx: Tx) -> list[tuple[str, list[int], list[float]]]:
    return [(row["currency"], row["days"], row["rates"]) for row in tx.run("rates/all")]


def _flat(history: Iterable[tuple[str, list[int], list[float]]]) -> Iterator[Rate]:
    for currency, days, rates in history:
        for day, rate in zip(days, rates, strict=True):
            yield Rate.model_construct(currency=currency, rate=rate, date=_date(day))


def _date(day: int) -> Date | None:
    return None if day == ALWAYS else _EPOCH + timedelta(days=day)


def _check_size(count: int) -> None:
    if count > MOST_RATES:
        raise TooLargeError(f"there are over {MOST_RATES:,} rates, which is the limit for one load")


def _rows(table: Table, decimal: amounts.Mark | None, order: times.Order | None) -> Iterator[Rate | str]:
    """For each row, its rate or what is wrong with it."""
    currency, rate, date = (next(filter(None, map(table.find, names)), None) for names in _NAMES.values())
    if not (currency and rate):
        found = ", ".join(map(text.shown, table.columns[:20])) or "none"
        raise InvalidInputError(f"it needs the columns currency and rate, and optionally date; its columns are {found}")
    # Unlike a price, a rate such as 1.100 commonly has three decimals.
    pointed = table.favours_point and not any(cells.str.contains(",").any() for cells in table.column(rate))
    style = amounts.survey(
        table.column(rate), "point" if rate in table.numeric or (pointed and not decimal) else decimal
    )
    calendar = times.survey(table.column(date), times.Style(order=order)) if date else None
    for rows in table.batches():
        numbers = amounts.parse(rows.cells[rate], style).rows(named=True)
        moments = times.parse(rows.cells[date], calendar).rows(named=True) if date and calendar else [{}] * len(rows)
        for line, split, name, number, moment in zip(
            rows.lines, rows.faults, rows.cells[currency], numbers, moments, strict=True
        ):
            name, value = text.clean_text(name or ""), float(number["value"] or 0)
            fault = split or moment.get("fault") or (text.fault_of(name) if name else "the currency is empty")
            if not fault and (number["negative"] or not 0 < value < math.inf):
                fault = "the rate is not a number above 0"
            day = ALWAYS if moment.get("value") is None else moment["value"] // DAY
            yield f"line {line}: {fault}" if fault else Rate(currency=name, rate=value, date=_date(day))
