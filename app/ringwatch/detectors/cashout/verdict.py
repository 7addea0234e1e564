"""Tells a cash-out group from honest merchants that share their customers, by how the shared cards pay there."""

import numpy as np
import polars as pl
from scipy.special import bdtrc

from ringwatch.detectors.cashout.arrays import Places
from ringwatch.detectors.cashout.membership import Block
from ringwatch.domain.times import DAY, HOUR

TRADE_SHARE = 0.7
"""A habit that this share of a merchant's shared cards have is the merchant's trade."""
FEWEST_SEEDS = 4
BY_CHANCE = 0.03
"""A card stands out when honest payments would meet the rules as often with at most this probability."""
LEAST_MET, TIMES_HONEST = 0.2, 3
"""It also takes this share of its payments, and this many times the honest share: real payments come in runs."""
LEAST_RATE = 0.01
IMAGINED_PAYMENTS = 10
"""Plain payments added to a card's own elsewhere, so that a handful do not set its rate."""


class Payments:
    """A market's payments with whether each `met` a rule, to be looked up by card or merchant without a scan."""

    def __init__(self, payments: pl.DataFrame, hits: pl.DataFrame) -> None:
        self._all = payments.with_columns(met=pl.col("row").is_in(hits["row"].implode()))
        self._rows = {side: payments.group_by(side).agg("row").sort(side)["row"] for side in ("card", "merchant")}

    def of(self, side: str, places: Places) -> pl.DataFrame:
        return self._all[self._rows[side].gather(places).explode().sort()]

    def inside(self, block: Block) -> pl.DataFrame:
        return self.of("card", block.cards).filter(pl.col("merchant").is_in(block.merchants))


def plain_traders(inside: pl.DataFrame, quiet_hours: list[int]) -> Places:
    """Merchants whose shared cards nearly all subscribe, or nearly all come at night."""
    gap, amount = pl.col("time").diff().drop_nulls() / DAY, pl.col("amount")
    ties = inside.group_by("merchant", "card").agg(
        monthly=(pl.len() > 1) & (gap.is_between(25, 36).mean() >= 0.5) & (amount.max() <= 1.25 * amount.min()),
        nightly=(pl.col("time") % DAY // HOUR).is_in(quiet_hours).mean() >= 0.5,
    )
    shares = ties.group_by("merchant").agg(pl.col("monthly", "nightly").mean(), cards=pl.len())
    plain = shares.filter(pl.max_horizontal("monthly", "nightly") >= TRADE_SHARE, pl.col("cards") >= 2 * FEWEST_SEEDS)
    return plain["merchant"].to_numpy()


def standing_out(payments: Payments, block: Block, hits: pl.DataFrame) -> int:
    """How many cards meet the rules inside the block far more often than honest payments do.

    Honest payments are those of the merchants' other customers, or the card's own elsewhere, whichever meet the rules
    more often. So a card that pays large sums everywhere says nothing about these merchants.
    """
    others = payments.of("merchant", block.merchants).filter(~pl.col("card").is_in(block.cards))
    usual = max(others.group_by("card").agg(pl.col("met").mean())["met"].to_numpy().sum() / _cards(others), LEAST_RATE)
    within = pl.col("merchant").is_in(block.merchants)
    cards = payments.of("card", block.cards).group_by("card")
    counts = cards.agg(
        met=pl.col("row").is_in(hits["row"].implode()).sum().cast(pl.Int64),
        total=within.sum().cast(pl.Int64),
        elsewhere=(pl.col("met") & ~within).sum() / ((~within).sum() + IMAGINED_PAYMENTS),
    )
    met, total, elsewhere = (counts[name].to_numpy() for name in ("met", "total", "elsewhere"))
    honest = np.maximum(elsewhere, usual)
    often = met / total >= np.maximum(LEAST_MET, TIMES_HONEST * honest)
    return int((often & (bdtrc(met - 1, total, honest) <= BY_CHANCE)).sum())


def _cards(payments: pl.DataFrame) -> int:
    return payments["card"].n_unique() + 1
