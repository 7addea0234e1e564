"""Learns the patterns' weights from investigators' verdicts."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from pydantic import BaseModel, Field

from ringwatch.detectors.process.table import ALL_LEVELS, CLEAN, Levels, Pattern, Table, at_most, between

PRIOR_VERDICTS = 4
"""The old weight counts as this many verdicts."""
FOLDS = 5


class Verdict(NamedTuple):
    levels: Levels
    fraud: bool


class Outcome(BaseModel):
    flagged: int = Field(description="Stored orders above the threshold.")
    confirmed: int = Field(description="Confirmed orders above the threshold.")
    dismissed: int = Field(description="Dismissed orders above the threshold.")


class Backtest(BaseModel):
    """In `after`, each judged order is scored by weights that were learned without its own verdict."""

    against: int = Field(description="The version that `before` is of.")
    orders: int
    confirmed: int
    dismissed: int
    before: Outcome
    after: Outcome


def learn(table: Table, verdicts: Sequence[Verdict]) -> tuple[Pattern, ...]:
    """A full table. Patterns without verdicts move only so far that more deviation never scores lower."""
    fixed = _judged(table, verdicts)
    patterns = []
    for levels in ALL_LEVELS:
        old = table.select(levels)
        code = old.code if old and old.levels == levels else None
        patterns.append(Pattern.at(levels, between(table.weight(levels), levels, fixed), code))
    return tuple(patterns)


def backtest(
    table: Table, threshold: float, verdicts: Sequence[Verdict], stored: Counter[Levels], against: int
) -> Backtest:
    held_out: list[Verdict] = []
    # Sorted, so that every fold gets its share of each pattern.
    verdicts = sorted(verdicts)
    for fold in range(FOLDS):
        fixed = _judged(table, [each for place, each in enumerate(verdicts) if place % FOLDS != fold])
        held_out += [
            each
            for each in verdicts[fold::FOLDS]
            if each.levels != CLEAN and between(table.weight(each.levels), each.levels, fixed) > threshold
        ]

    def outcome(scores: Table, flagged: Sequence[Verdict]) -> Outcome:
        confirmed = sum(each.fraud for each in flagged)
        orders = sum(count for levels, count in stored.items() if scores.weight(levels) > threshold)
        return Outcome(flagged=orders, confirmed=confirmed, dismissed=len(flagged) - confirmed)

    confirmed = sum(each.fraud for each in verdicts)
    return Backtest(
        against=against,
        orders=stored.total(),
        confirmed=confirmed,
        dismissed=len(verdicts) - confirmed,
        before=outcome(table, [each for each in verdicts if table.weight(each.levels) > threshold]),
        after=outcome(Table(learn(table, verdicts)), held_out),
    )


def _judged(table: Table, verdicts: Sequence[Verdict]) -> Mapping[Levels, float]:
    """Each judged pattern's share of fraud. Where a milder one would outweigh a graver one, the two are pooled."""
    seen = Counter(each.levels for each in verdicts if each.levels != CLEAN)
    frauds = Counter(each.levels for each in verdicts if each.fraud)
    shares = {
        each: (frauds[each] + PRIOR_VERDICTS * table.weight(each)) / (count + PRIOR_VERDICTS)
        for each, count in seen.items()
    }
    ordered = [pair for pair in permutations(seen, 2) if at_most(*pair)]
    pools = {each: {each} for each in seen}
    while ordered:
        milder, graver = max(ordered, key=lambda pair: shares[pair[0]] - shares[pair[1]])
        if shares[milder] <= shares[graver]:
            break
        pool = pools[milder] | pools[graver]
        sizes = {each: seen[each] + PRIOR_VERDICTS for each in sorted(pool)}
        share = sum(shares[each] * size for each, size in sizes.items()) / sum(sizes.values())
        for each in pool:
            pools[each], shares[each] = pool, share
    return shares
