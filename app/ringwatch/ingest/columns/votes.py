"""How a column's cells settle a choice between two readings."""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

EITHER = "either"
# Up to this share of the telling cells may disagree. They are then taken for mistakes, and rejected.
STRAYS = 0.1


@dataclass
class Votes:
    counts: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)

    def add(self, cells: pl.Series, verdicts: pl.Series) -> None:
        cast = pl.DataFrame({"cell": cells, "verdict": verdicts}).drop_nulls()
        for verdict, count, example in cast.group_by("verdict").agg(pl.len(), pl.first("cell")).iter_rows():
            self.counts[verdict] += count
            self.examples.setdefault(verdict, example)

    def winner(self, one: str, other: str) -> str | None:
        """None where cells that read either way would rest on a guess."""
        lead, trail = sorted((one, other), key=lambda verdict: -self.counts[verdict])
        most, fewest = self.counts[lead], self.counts[trail]
        return lead if most > fewest and (fewest <= STRAYS * most or not self.counts[EITHER]) else None
