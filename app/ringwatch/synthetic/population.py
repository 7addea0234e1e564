"""Who takes part in a marketplace, and what is on sale. A customer is a number: merchants first, then people."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

MERCHANT_SHARE = 0.05
LARGEST_MERCHANT_SHARE = 0.075
"""Of purchases, which makes it about 6% of all payments."""
PRODUCTS_PER_MERCHANT = 8
PAY_PERIOD_DAYS = 14

_FIRST_NAMES = (
    "ada aiko amir ana arjun ben budi chen dara eli emma farid gita hana ines ivan jon kai kofi lars lea lina "
    "luis mara mei mila nia noor olga omar pia raj rosa sam sari tariq theo uma vera wen yara zoe"
)
_SHOP_NAMES = "maple harbor amber cedar summit lotus copper willow nova meadow pixel river saffron tidal urban velvet"
_TRADES = "market books phones shoes games coffee bikes toys audio garden fashion tools pets"


@dataclass(frozen=True)
class Population:
    merchants: int
    names: pl.Series
    popularity: Floats
    """Cumulative shares of the merchants, largest first."""
    activity: Floats
    """Cumulative shares of the people."""
    prices: Integers
    """In cents. Product `n` belongs to merchant `n // PRODUCTS_PER_MERCHANT`."""
    employees: Integers
    employers: Integers
    wages: Integers
    paydays: Integers

    @property
    def people(self) -> int:
        return len(self.names) - self.merchants

    def draw_merchants(self, rng: np.random.Generator, count: int) -> Integers:
        return draw(rng, self.popularity, count)

    def draw_people(self, rng: np.random.Generator, count: int) -> Integers:
        return self.merchants + draw(rng, self.activity, count)


def populate(rng: np.random.Generator, customers: int, wages_per_day: float) -> Population:
    merchants = max(round(customers * MERCHANT_SHARE), 2)
    people = customers - merchants
    popularity = cumulative(_zipf(merchants))
    activity = cumulative(rng.lognormal(0, 0.6, people))
    price_level = np.repeat(rng.lognormal(np.log(3000), 0.7, merchants), PRODUCTS_PER_MERCHANT)
    prices = cents(price_level * rng.lognormal(0, 0.5, len(price_level)))
    employed = min(int(wages_per_day * PAY_PERIOD_DAYS), people // 2)
    employers = draw(rng, popularity, employed)
    return Population(
        merchants=merchants,
        names=pl.Series([*map(_merchant_name, range(merchants)), *map(_person_name, range(people))]),
        popularity=popularity,
        activity=activity,
        prices=prices,
        employees=merchants + rng.choice(people, employed, replace=False),
        employers=employers,
        wages=cents(rng.lognormal(np.log(140_000), 0.25, employed)),
        paydays=employers % PAY_PERIOD_DAYS,
    )


def cumulative(weights: Floats) -> Floats:
    totals: Floats = np.cumsum(weights)
    return totals / float(totals[-1])


def draw(rng: np.random.Generator, shares: Floats, count: int) -> Integers:
    return np.searchsorted(shares, rng.random(count)).astype(np.int64)


def cents(amounts: Floats) -> Integers:
    return np.maximum(amounts.round(), 50).astype(np.int64)


def _zipf(count: int) -> Floats:
    """Weights by rank, with the exponent that gives the largest merchant its share in a market of any size."""
    ranks = np.arange(1, count + 1, dtype=np.float64)
    low, high = 0.0, 2.0
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if 1 / (ranks**-middle).sum() < LARGEST_MERCHANT_SHARE else (low, middle)
    return ranks**-low


def _merchant_name(number: int) -> str:
    names, trades = _SHOP_NAMES.split(), _TRADES.split()
    # The two lengths share no factor, so every pair comes once before any comes again.
    name, repeat = f"{names[number % len(names)]}-{trades[number % len(trades)]}", number // (len(names) * len(trades))
    return f"{name}-{repeat + 1}" if repeat else name


def _person_name(number: int) -> str:
    names = _FIRST_NAMES.split()
    return f"{names[number % len(names)]}-{number // len(names) + 1}"
