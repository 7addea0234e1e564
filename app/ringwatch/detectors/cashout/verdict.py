"""Tells a cash-out group from honest merchants that share their customers, by how the shared cards pay there."""

import numpy as np
import polars as pl
from scipy.special import bdtr, bdtrc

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


def standing_out(payments: Payments, block: Block, hits: pl.DataFrame) -> Places:
    """The cards that meet the rules inside the block far more often than honest payments do.

    Honest payments are those of the merchants' other customers, or the card's own elsewhere, whichever meet the rules
    more often. A card that meets them mostly elsewhere, being rich or stolen, says nothing about these merchants.
    """
    others = payments.of("merchant", block.merchants).filter(~pl.col("card").is_in(block.cards))
    usual = max(others.group_by("card").agg(pl.col("met").mean())["met"].to_numpy().sum() / _cards(others), LEAST_RATE)
    within = pl.col("merchant").is_in(block.merchants)
    cards = payments.of("card", block.cards).group_by("card")
    counts = cards.agg(
        met=pl.col("row").is_in(hits["row"].implode()).sum().cast(pl.Int64),
        total=within.sum().cast(pl.Int64),
        met_outside=(pl.col("met") & ~within).sum(),
        outside=(~within).sum(),
    )
    met, total, met_outside, outside = (column.to_numpy() for column in counts.drop("card"))
    honest = np.maximum(met_outside / (outside + IMAGINED_PAYMENTS), usual)
    often = met / total >= np.maximum(LEAST_MET, TIMES_HONEST * honest)
    return counts["card"].filter(often & (met >= met_outside) & (bdtrc(met - 1, total, honest) <= BY_CHANCE)).to_numpy()


def bystanders(inside: pl.DataFrame, loud: Places) -> Places:
    """An honest neighbourhood that has grown onto a group: several merchants that the loud cards keep away from."""
    ties = inside.unique(["card", "merchant"]).with_columns(loud=pl.col("card").is_in(loud))
    shops = ties.group_by("merchant").agg(pl.col("loud").sum(), pl.len()).cast(pl.Int64).sort("merchant")
    merchant, theirs, cards = (column.to_numpy() for column in shops)
    share = np.quantile(theirs / cards, 0.75)
    avoided = (theirs < share * cards / 3) & (bdtr(theirs, cards, share) <= BY_CHANCE)
    found: Places = merchant[avoided & (avoided.sum() >= max(3, 0.2 * merchant.size))]
    return found


def _cards(payments: pl.DataFrame) -> int:
    return payments["card"].n_unique() + 1
