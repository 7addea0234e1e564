"""The pattern table: from a case's five counts of deviations to its score."""

import math
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import product
from typing import Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, Field

Kind = Literal["short", "long", "distant", "different", "skip"]
Level = Literal["none", "low", "middle", "high"]
KINDS: tuple[Kind, ...] = get_args(Kind)
LEVELS: tuple[Level, ...] = get_args(Level)

Levels = tuple[int, ...]
"""A position in LEVELS for each of KINDS."""

CLEAN: Levels = (0,) * len(KINDS)
ALL_LEVELS: list[Levels] = list(product(range(len(LEVELS)), repeat=len(KINDS)))[1:]


class Pattern(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    code: str = Field(min_length=1, max_length=40)
    short: Level = "none"
    long: Level = "none"
    distant: Level = "none"
    different: Level = "none"
    skip: Level = "none"
    weight: float = Field(ge=0, le=1)

    @property
    def levels(self) -> Levels:
        return tuple(LEVELS.index(getattr(self, kind)) for kind in KINDS)

    @classmethod
    def at(cls, levels: Levels, weight: float, code: str | None = None) -> Self:
        named = {kind: LEVELS[level] for kind, level in zip(KINDS, levels, strict=True)}
        return cls.model_validate({"code": code or "P" + "".join(map(str, levels)), "weight": weight, **named})


# The seven patterns that Huda et al. print, of the 52 that their experts weighed.
PRINTED = (
    Pattern(code="F001", short="low", different="low", weight=0.10),
    Pattern(code="F002", long="low", distant="low", weight=0.20),
    Pattern(code="F003", distant="low", weight=0.10),
    Pattern(code="F004", short="middle", weight=0.05),
    Pattern(code="F005", long="middle", weight=0.30),
    Pattern(code="F006", distant="low", skip="high", weight=0.90),
    Pattern(code="F007", short="low", distant="middle", weight=0.35),
)

# What each kind weighs alone, by level. No one kind of lateness or haste is fraud; a single skipped step is.
_ALONE: Mapping[Kind, tuple[float, ...]] = {
    "short": (0, 0.03, 0.05, 0.20),
    "long": (0, 0.10, 0.30, 0.40),
    "distant": (0, 0.10, 0.30, 0.38),
    "different": (0, 0.10, 0.50, 0.70),
    "skip": (0, 0.60, 0.75, 0.88),
}


class Table:
    def __init__(self, patterns: Iterable[Pattern]) -> None:
        self._rows = {pattern.levels: pattern for pattern in patterns}
        self._nearest = dict(self._rows)

    def select(self, levels: Levels) -> Pattern | None:
        """The exact pattern, else the nearest; of several as near, the heaviest. No deviation has no pattern."""
        if levels == CLEAN:
            return None
        if levels not in self._nearest:
            self._nearest[levels] = min(
                self._rows.values(), key=lambda row: (round(math.dist(levels, row.levels), 9), -row.weight)
            )
        return self._nearest[levels]

    def weight(self, levels: Levels) -> float:
        pattern = self.select(levels)
        return pattern.weight if pattern else 0.0


def levels_of(counts: Mapping[Kind, int]) -> Levels:
    return tuple([min(counts[kind], len(LEVELS) - 1) for kind in KINDS])


def at_most(lower: Levels, upper: Levels) -> bool:
    return all(map(int.__le__, lower, upper))


def between(weight: float, levels: Levels, fixed: Mapping[Levels, float]) -> float:
    """The weight, moved no further than it takes for more deviation never to score lower than a fixed pattern."""
    floor = max((known for each, known in fixed.items() if at_most(each, levels)), default=0.0)
    ceiling = min((known for each, known in fixed.items() if at_most(levels, each)), default=1.0)
    return round(min(max(weight, floor), ceiling), 2)


@cache
def default_patterns() -> tuple[Pattern, ...]:
    """The printed patterns, and every other combination of levels, its kinds taken as independent signs of fraud."""
    fixed = {pattern.levels: pattern.weight for pattern in PRINTED}
    filled = []
    for levels in ALL_LEVELS:
        if levels not in fixed:
            innocent = math.prod(1 - _ALONE[kind][level] for kind, level in zip(KINDS, levels, strict=True))
            filled.append(Pattern.at(levels, between(1 - innocent, levels, fixed)))
    return (*PRINTED, *filled)
