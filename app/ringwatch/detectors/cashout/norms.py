"""What is usual in a market and at each of its merchants. The seed rules take their thresholds from here."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import polars as pl

from ringwatch.detectors.cashout.payments import Market
from ringwatch.domain.times import DAY, HOUR

QUIET_SHARE = 0.15
"""The quiet hours together hold at most this share of the payments."""
LARGE_FACTORS = (3.0, 8.0)
PRICE_CARDS, PRICE_SHARE = 8, 0.2
"""An amount is a merchant's price when this many of its cards, and this share of them, pay exactly that."""
PRICE_FACTOR = 5
"""Above this many typical amounts, a sum that many cards pay may well be a group's round figure."""


@dataclass(frozen=True)
class Norms:
    shops: pl.DataFrame
    """One row per merchant, in order: its `usual` amount, its `prices`, and whether it trades `nightly`."""
    large_factor: float
    quiet_hours: list[int]
    timed: bool
    """False where payments have dates alone."""
    start: int
    end: int

    @classmethod
    def of(cls, market: Market, params: Mapping[str, Any]) -> Self:
        payments = market.payments
        times = payments["time"].to_numpy()
        by_hour = np.bincount(times % DAY // HOUR, minlength=24) / times.size
        # Local midnight is one hour of UTC in winter and another in summer.
        timed = bool(np.sort(by_hour)[-2:].sum() < 0.95)
        quiet = _quiet_hours(by_hour) if timed else []
        shops = _shops(payments, quiet, market.typical_amount)
        ratios = payments["amount"].to_numpy() / shops["usual"].to_numpy()[payments["merchant"].to_numpy()]
        factor = params["large_factor"] or _large_factor(ratios)
        return cls(shops, factor, quiet, timed, int(times[0]), int(times[-1]))


def _quiet_hours(by_hour: np.ndarray) -> list[int]:
    order = np.argsort(by_hour, kind="stable")
    quiet = (by_hour[order].cumsum() <= QUIET_SHARE) & (by_hour[order] < 0.75 / 24)
    return sorted(order[quiet].tolist())


def _large_factor(ratios: np.ndarray) -> float:
    """About the top percent. It is reckoned from the quartiles too, which a flood of sham payments hardly moves."""
    middle, upper, top = np.quantile(ratios, [0.5, 0.75, 0.99])
    return round(float(np.clip(min(top, middle * (upper / middle) ** 3), *LARGE_FACTORS)), 2)


def _shops(payments: pl.DataFrame, quiet: list[int], typical: float) -> pl.DataFrame:
    # Each card has one vote, and the lower votes decide, so that a group cannot make its own amounts the usual ones.
    at_night = (pl.col("time") % DAY // HOUR).is_in(quiet)
    ties = payments.group_by("merchant", "card").agg(amount=pl.col("amount").median(), night=at_night.mean() >= 0.5)
    shops = ties.group_by("merchant").agg(
        cards=pl.len(), usual=pl.col("amount").quantile(0.4, "linear"), nightly=pl.col("night").mean() > 0.5
    )
    prices = (
        payments.group_by("merchant", "amount")
        .agg(payers=pl.col("card").n_unique())
        .join(shops, on="merchant")
        .filter(pl.col("payers") >= PRICE_CARDS, pl.col("payers") >= PRICE_SHARE * pl.col("cards"))
        .filter(pl.col("amount") <= PRICE_FACTOR * typical)
        .group_by("merchant")
        .agg(prices=pl.col("amount").sort())
    )
    # With few cards, a merchant's own figure says little, and the market's weighs in as one more card.
    usual = ((pl.col("usual").log() * pl.col("cards") + np.log(typical)) / (pl.col("cards") + 1)).exp()
    joined = shops.join(prices, on="merchant", how="left").sort("merchant")
    return joined.select(usual.alias("usual"), "nightly", pl.col("prices").fill_null([]))
