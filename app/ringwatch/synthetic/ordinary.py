"""One day of honest trade, drawn as whole columns."""

import numpy as np
import polars as pl

from ringwatch.domain.times import DAY, HOUR, SECOND
from ringwatch.synthetic.population import (
    PAY_PERIOD_DAYS,
    PRODUCTS_PER_MERCHANT,
    Integers,
    Population,
    cents,
    cumulative,
    draw,
)

# Shares of all payments. The rest, about four in five, are purchases.
TRANSFER_SHARE = 0.14
WAGE_SHARE = 0.03
REFUND_SHARE = 0.02
SUPPLIER_SHARE = 0.01

ACQUAINTANCES = 60

ROWS = pl.Schema(
    dict.fromkeys(("time", "sender", "receiver", "cents", "product"), pl.Int64()) | {"type": pl.String()},
)
"""Payments before they have names: times count from the first midnight, customers and products are numbers."""

_BY_HOUR = cumulative(np.array([2, 1, 1, 1, 1, 1, 2, 4, 6, 7, 8, 9, 10, 9, 8, 8, 9, 10, 11, 11, 10, 8, 5, 3.0]))


def ordinary_day(
    rng: np.random.Generator, population: Population, day: int, count: int, yesterday: pl.DataFrame
) -> pl.DataFrame:
    """Exactly `count` payments. Refunds answer purchases among `yesterday`."""
    transfers, refunds, supplies, _ = rng.multinomial(count, [TRANSFER_SHARE, REFUND_SHARE, SUPPLIER_SHARE, 0])
    others = pl.concat(
        [
            _wages(rng, population, day),
            _transfers(rng, population, transfers),
            _refunds(rng, yesterday.filter(type="purchase"), refunds),
            _supplies(rng, population, supplies),
        ]
    ).head(count)
    rows = pl.concat([others, _purchases(rng, population, count - others.height)])
    return rows.with_columns(pl.col("time") + day * DAY)


def _purchases(rng: np.random.Generator, population: Population, count: int) -> pl.DataFrame:
    sellers = population.draw_merchants(rng, count)
    products = sellers * PRODUCTS_PER_MERCHANT + rng.integers(PRODUCTS_PER_MERCHANT, size=count)
    amounts = cents(population.prices[products] * rng.geometric(0.8, count) * rng.uniform(0.85, 1.1, count))
    return _rows("purchase", _times(rng, count), population.draw_people(rng, count), sellers, amounts, products)


def _transfers(rng: np.random.Generator, population: Population, count: int) -> pl.DataFrame:
    """People pay those near them in number, which gives the graph its circles of acquaintance."""
    senders = population.draw_people(rng, count)
    reach = min(ACQUAINTANCES, population.people - 1)
    steps = rng.integers(1, reach + 1, count) * rng.choice([-1, 1], count)
    receivers = population.merchants + (senders - population.merchants + steps) % population.people
    return _rows("transfer", _times(rng, count), senders, receivers, cents(rng.lognormal(np.log(4000), 1.1, count)))


def _refunds(rng: np.random.Generator, purchases: pl.DataFrame, count: int) -> pl.DataFrame:
    returned = purchases[rng.choice(purchases.height, min(count, purchases.height), replace=False)]
    buyers, sellers, amounts, products = (
        returned[name].to_numpy() for name in ("sender", "receiver", "cents", "product")
    )
    return _rows("refund", _times(rng, returned.height), sellers, buyers, amounts, products)


def _supplies(rng: np.random.Generator, population: Population, count: int) -> pl.DataFrame:
    shops = population.draw_merchants(rng, count)
    suppliers = (shops + rng.integers(1, population.merchants, count)) % population.merchants
    return _rows("transfer", _times(rng, count), shops, suppliers, cents(rng.lognormal(np.log(90_000), 0.8, count)))


def _wages(rng: np.random.Generator, population: Population, day: int) -> pl.DataFrame:
    due = population.paydays == day % PAY_PERIOD_DAYS
    times = 6 * HOUR + rng.integers(600, size=int(due.sum())) * SECOND
    return _rows("transfer", times, population.employers[due], population.employees[due], population.wages[due])


def _times(rng: np.random.Generator, count: int) -> Integers:
    return draw(rng, _BY_HOUR, count) * HOUR + rng.integers(3600, size=count) * SECOND


def _rows(
    kind: str, time: Integers, sender: Integers, receiver: Integers, amount: Integers, product: Integers | None = None
) -> pl.DataFrame:
    frame = pl.DataFrame({"time": time, "sender": sender, "receiver": receiver, "cents": amount})
    products = pl.lit(None) if product is None else pl.Series(product)
    return frame.with_columns(product=products, type=pl.lit(kind)).cast(ROWS)
