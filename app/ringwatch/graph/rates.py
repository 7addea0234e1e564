"""Exchange rates, as detectors use them: one unit of a currency in the base currency, by day.

A `(:Rate {currency, day, rate})` holds from its day until that currency's next one. An undated rate has the day
`ALWAYS`, and so holds wherever no dated one does.
"""

import hashlib
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from ringwatch.domain.times import DAY
from ringwatch.graph.client import Graph

ALWAYS = -(2**40)


@dataclass(frozen=True)
class Rates:
    history: Mapping[str, tuple[list[int], list[float]]]
    """Per currency, the days on which its rate changes, and the rates."""

    @classmethod
    def stored(cls, graph: Graph) -> Self:
        return cls({row["currency"]: (row["days"], row["rates"]) for row in graph.read("rates/all")})

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr(sorted(self.history.items())).encode()).hexdigest() if self.history else ""

    def on(self, currency: str | None, day: int) -> float | None:
        days, rates = self.history.get(currency or "", ([], []))
        position = bisect_right(days, day)
        return rates[position - 1] if position else None

    def parameters(self, start: int, end: int) -> dict[str, Any]:
        """For a template, which reads a rate as `$rates[trx.currency][(trx.time - $rates_from) / $day]`."""
        days = range(start // DAY, end // DAY + 1)
        table = {currency: [self.on(currency, day) for day in days] for currency in self.history}
        return {"rates": table, "rates_from": days[0] * DAY, "day": DAY}
