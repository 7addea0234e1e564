"""Honest card payments to plant cash-out groups into, when the user brings none."""

import numpy as np
import polars as pl

from ringwatch.domain.times import DAY, HOUR, SECOND
from ringwatch.synthetic.marketplace import START

PAYMENTS_PER_CARD = 30
CARDS_PER_SHOP = 3
SHOPS_PER_DISTRICT = 30

_BY_HOUR = np.array([2, 1, 1, 1, 1, 1, 3, 8, 12, 14, 16, 18, 20, 18, 16, 16, 18, 20, 22, 20, 16, 12, 7, 4.0])


def town(payments: int, seed: int, days: int = 90, price: float = 40.0) -> pl.DataFrame:
    """`time`, `sender`, `receiver` and `amount`, with a typical amount of `price`.

    Cards return to a few favourite shops. How many of those lie in the card's own district differs from seed to seed.
    """
    rng = np.random.default_rng([seed, 0])
    cards = max(payments // PAYMENTS_PER_CARD, 1)
    districts = max(cards // CARDS_PER_SHOP // SHOPS_PER_DISTRICT, 1)
    shops = districts * SHOPS_PER_DISTRICT
    fame = rng.permutation(1 / (np.arange(shops) + 8) ** rng.uniform(0.5, 1.0))

    favourites = np.maximum(rng.lognormal(np.log(12), 0.6, cards).astype(int), 1)
    owner = np.repeat(np.arange(cards), favourites)
    nearby = rng.integers(districts, size=cards)[owner] * SHOPS_PER_DISTRICT
    nearby += rng.integers(SHOPS_PER_DISTRICT, size=owner.size)
    anywhere = rng.choice(shops, owner.size, p=fame / fame.sum())
    shop = np.where(rng.random(owner.size) < rng.uniform(0.1, 0.8), nearby, anywhere)

    liking = rng.gamma(1.5, size=owner.size)
    visit = rng.choice(owner.size, payments, p=liking / liking.sum())
    level = rng.lognormal(0, 0.3, cards)[owner] * rng.lognormal(0, 0.5, shops)[shop]
    hours = rng.choice(24, payments, p=_BY_HOUR / _BY_HOUR.sum())
    times = rng.integers(days, size=payments) * DAY + hours * HOUR + rng.integers(3600, size=payments) * SECOND
    amounts = price * level[visit] * rng.lognormal(0, rng.uniform(0.4, 0.7), payments)
    return pl.DataFrame(
        {
            "time": START + times,
            "sender": owner[visit],
            "receiver": shop[visit],
            "amount": amounts.round(2 if price >= 1 else 8),
        }
    ).with_columns(sender=pl.format("card-{}", "sender"), receiver=pl.format("till-{}", "receiver"))
