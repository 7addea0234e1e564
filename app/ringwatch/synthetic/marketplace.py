"""A seeded marketplace of any size, produced day by day, with the truth about what was planted in it.

Planted frauds are always there to be found. Ordinary payments also form a pattern now and then by chance, as real ones
do, and those are in no list.
"""

import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np
import polars as pl

from ringwatch.domain.errors import UsageError
from ringwatch.domain.times import DAY, SECOND, to_micros
from ringwatch.ingest.batch import SCHEMA
from ringwatch.synthetic.evasions import EVASIONS
from ringwatch.synthetic.ordinary import ROWS, WAGE_SHARE, ordinary_day
from ringwatch.synthetic.planting import SHAPES, Cast, Payment, Shape
from ringwatch.synthetic.population import Population, populate

START = to_micros(datetime(2025, 1, 1, tzinfo=UTC))
CURRENCY = "EUR"

PAYMENTS_PER_CUSTOMER = 2_021_750 / 113_818
PAYMENTS_PER_SHAPE = 10_000
FEWEST_CUSTOMERS = 40
MOST_PAYMENTS = 100_000_000
MOST_PER_DAY = 2_500_000
MOST_DAYS = 36_500


@dataclass(frozen=True)
class Planted:
    shape: str
    detector: str
    fraud: bool
    customers: frozenset[str]
    transactions: tuple[str, ...]
    """Ids, in the order of time."""


@dataclass(frozen=True)
class Day:
    payments: pl.DataFrame
    """In the order of time, with the columns of `ingest.batch.SCHEMA`."""
    planted: tuple[Planted, ...]
    """The shapes whose last payment falls on this day."""


@dataclass(frozen=True)
class _Case:
    shape: Shape
    payments: list[Payment]


@dataclass(frozen=True)
class Marketplace:
    """Exactly `payments` payments, spread evenly over `days` days from `START`.

    To let history grow at a fixed daily volume, raise `payments` and `days` together and hold `customers`.
    """

    payments: int = 20_000
    seed: int = 1
    days: int = 90
    customers: int | None = None
    shapes: Sequence[Shape] = (*SHAPES, *EVASIONS)

    def __post_init__(self) -> None:
        if not (1 <= self.payments <= MOST_PAYMENTS and 1 <= self.days <= MOST_DAYS and self.seed >= 0):
            raise UsageError(
                f"a marketplace has 1 to {MOST_PAYMENTS:,} payments, 1 to {MOST_DAYS:,} days, and a seed of 0 or more"
            )
        if self.payments > MOST_PER_DAY * self.days:
            raise UsageError(f"a marketplace has at most {MOST_PER_DAY:,} payments a day: give more days")

    def frames(self) -> Iterator[pl.DataFrame]:
        """The payments of each day that has any."""
        return (day.payments for day in self.by_day() if day.payments.height)

    def planted(self) -> list[Planted]:
        """This generates every day. To get payments and truth in one pass, use `by_day`."""
        return [planted for day in self.by_day() for planted in day.planted]

    def by_day(self) -> Iterator[Day]:
        customers = max(self.customers or round(self.payments / PAYMENTS_PER_CUSTOMER), FEWEST_CUSTOMERS)
        population = populate(self._rng("population"), customers, WAGE_SHARE * self.payments / self.days)
        cases = list(self._cases(population))
        planted_on = defaultdict(list)
        for number, case in enumerate(cases):
            for payment in case.payments:
                planted_on[payment.time // DAY].append((*payment, number))
        ids: dict[int, list[str]] = defaultdict(list)
        ordinary = ROWS.to_frame()
        for day in range(self.days):
            planted = pl.DataFrame(planted_on.pop(day, []), schema={**ROWS, "case": pl.Int64()}, orient="row")
            count = self._quota(day) - planted.height
            ordinary = ordinary_day(self._rng("day", day), population, day, count, yesterday=ordinary)
            rows = pl.concat([ordinary, planted], how="diagonal").sort("time", maintain_order=True)
            payments = self._named(rows, population, first=self._before(day) + 1)
            ended = []
            for number, id_ in rows.select("case", payments["id"]).drop_nulls().iter_rows():
                ids[number].append(id_)
                if len(ids[number]) == len(cases[number].payments):
                    ended.append(_truth(cases[number], population, ids.pop(number)))
            yield Day(payments, tuple(ended))

    def _rng(self, purpose: str, number: int = 0) -> np.random.Generator:
        return np.random.default_rng([self.seed, zlib.crc32(purpose.encode()), number])

    def _before(self, day: int) -> int:
        return self.payments * day // self.days

    def _quota(self, day: int) -> int:
        return self._before(day + 1) - self._before(day)

    def _cases(self, population: Population) -> Iterator[_Case]:
        """Each shape once in each stretch of payments, unless the days are too few or too quiet to hold it."""
        span = self.days * DAY
        stretch = min(PAYMENTS_PER_SHAPE, self.payments)
        taken: Counter[int] = Counter()
        for number in range(self.payments // stretch):
            for shape in self.shapes:
                rng = self._rng(shape.name, number)
                payments = shape.make(Cast(rng, population))
                wanted = math.floor((number + rng.random()) * stretch * span / self.payments / SECOND) * SECOND
                start = min(wanted, span - SECOND - max(payment.time for payment in payments))
                payments = [payment._replace(time=start + payment.time) for payment in payments]
                needed = Counter(payment.time // DAY for payment in payments)
                if start >= 0 and all(taken[day] + count <= self._quota(day) for day, count in needed.items()):
                    taken.update(needed)
                    yield _Case(shape, payments)

    def _named(self, rows: pl.DataFrame, population: Population, first: int) -> pl.DataFrame:
        line = pl.int_range(first, first + pl.len(), dtype=pl.Int64)
        columns: dict[str, pl.Expr | pl.Series] = {
            "id": pl.format(f"t{self.seed}-{{}}", _digits(line, 7)),
            "time": pl.col("time") + START,
            "sender": population.names.gather(rows["sender"]),
            "receiver": population.names.gather(rows["receiver"]),
            "amount": pl.format("{}.{}", pl.col("cents") // 100, _digits(pl.col("cents") % 100, 2)),
            "currency": pl.lit(CURRENCY),
            "type": pl.col("type"),
            "product": pl.format("sku-{}", _digits(pl.col("product"), 5)),
            "line": line,
        }
        absent = {name: pl.lit(None, kind) for name, kind in SCHEMA.items() if name not in columns}
        return rows.with_columns(**columns, **absent).select(SCHEMA.names())


def _digits(number: pl.Expr, width: int) -> pl.Expr:
    return number.cast(pl.String).str.zfill(width)


def _truth(case: _Case, population: Population, ids: list[str]) -> Planted:
    parties = {party for payment in case.payments for party in (payment.sender, payment.receiver)}
    names = frozenset(population.names[party] for party in parties)
    return Planted(case.shape.name, case.shape.detector, case.shape.fraud, names, tuple(ids))
