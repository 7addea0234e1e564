"""Which labels a model may learn from, and which are kept to test it."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from ringwatch.detectors.syndicates.network import Flags, Integers
from ringwatch.domain.errors import InvalidInputError

FEWEST_PER_CLASS = 10
FEWEST_PER_SIDE = 2
# One part in this many is held out.
PARTS = 4


@dataclass(frozen=True)
class Split:
    train: pl.DataFrame
    test: pl.DataFrame
    cutoff: int | None = None


def by_customer(labels: pl.DataFrame, seed: int) -> Split:
    held = folds(labels, PARTS, seed) == 0
    split = Split(labels.filter(~held), labels.filter(held))
    if not is_usable(split):
        raise InvalidInputError(
            "the labels come from too few alerts to hold some out: the customers of one alert stay on one side, so "
            f"give verdicts on at least {PARTS} alerts of each kind"
        )
    return split


def by_time(labels: pl.DataFrame, seed: int) -> Split | None:
    """The latest labels are held out, and a random part of those that have no date."""
    dates = labels.select(pl.col("date").max().over("case"))["date"]
    if dates.is_null().all():
        return None
    known = dates.drop_nulls().sort()
    cutoff: int = known[(len(known) - 1) * (PARTS - 1) // PARTS]
    later: Flags = (dates > cutoff).fill_null(False).to_numpy()
    held = later | (dates.is_null().to_numpy() & (folds(labels, PARTS, seed) == 0))
    return Split(labels.filter(~held), labels.filter(held), cutoff) if later.any() else None


def is_usable(split: Split) -> bool:
    return all(min(class_sizes(side)) >= FEWEST_PER_SIDE for side in (split.train, split.test))


def class_sizes(labels: pl.DataFrame) -> tuple[int, int]:
    fraud = int(labels["fraud"].sum())
    return fraud, labels.height - fraud


def folds(labels: pl.DataFrame, count: int, seed: int) -> Integers:
    """Deals out the cases of each class at random. Customers of one case are alike, so they share a fold."""
    cases = labels["case"].rank("dense").to_numpy().astype(np.int64) - 1
    fraud = np.bincount(cases, labels["fraud"].to_numpy()) > 0
    order = np.lexsort((np.random.default_rng(seed).random(len(fraud)), ~fraud))
    fold: Integers = np.argsort(order)[cases] % count
    return fold
