"""A small town with groups that are written out by hand, apart from the product's generator."""

import numpy as np
import polars as pl

from ringwatch.domain.times import DAY, HOUR
from ringwatch.ingest.writer import write
from ringwatch.synthetic.cashout_files import as_batch
from tests.support.payments import START

NORTH = [f"shop{number}" for number in range(6)]
SOUTH = [f"shop{number}" for number in range(10, 15)]
STREET = [f"shop{number}" for number in range(20, 25)]
BARS = [f"shop{number}" for number in range(30, 34)]
CLUBS = [f"shop{number}" for number in range(40, 44)]
NEWCOMER = "shop7"
MARCH, APRIL, MAY = range(31), range(31, 61), range(61, 92)


def honest(days=range(92), cards=500):
    rng = np.random.default_rng(0)
    return [
        (rng.choice(days), rng.integers(8, 21), card, f"shop{shop}", rng.uniform(20, 80))
        for card in range(cards)
        for shop in rng.choice(120, 4)
    ]


def crowd(shops, cards, days=range(92), *, loud=False, hours=range(8, 21)):
    """Each card pays most of the shops twice. With `loud`, every second card pays large sums."""
    rng = np.random.default_rng([cards[0], days[0]])
    return [
        (rng.choice(days), rng.choice(hours), card, shop, rng.uniform(20, 80) * (12 if loud and card % 2 else 1))
        for card in cards
        for shop in list(rng.choice(shops, len(shops) - 1, replace=False)) * 2
    ]


def subscribers(shops, cards):
    return [
        (month[card % 28], 9 + card % 9, card, shop, 300 + card)
        for card in cards
        for shop in shops
        for month in (MARCH, APRIL, MAY)
    ]


def load(graph, rows, prefix="t", scale=1, **constants):
    """As a plain file loads: transfers, with no currency."""
    columns = [
        (START + int(day) * DAY + int(hour) * HOUR + number, f"card{card}", str(shop), round(amount, 2) * scale)
        for number, (day, hour, card, shop, amount) in enumerate(rows)
    ]
    frame = pl.DataFrame(columns, schema=["time", "sender", "receiver", "amount"], orient="row")
    write(graph, as_batch(frame, prefix, type="transfer", **constants))
