"""The merchant network: merchants linked by the suspicious cards that they share, without the weak links."""

import numpy as np
import polars as pl
from scipy import sparse

from ringwatch.detectors.cashout.arrays import Flags
from ringwatch.detectors.cashout.ties import GRADES, HEAVY, Chance, Ties

LINKS = pl.Schema({"source": pl.Int64(), "target": pl.Int64(), "weight": pl.Float64()})
LINKS_PER_MERCHANT = 10
FEWEST_SHARED = 3
LEAST_TURNOVER = 0.1
MOST_MIXING = 3
NEIGHBOURLY = 0.1
"""A tie with this chance, or more, by the card's neighbourhood alone."""


def by_turnover(ties: Ties, suspicious: Flags) -> pl.DataFrame:
    """The paper's weight: the number of shared cards, times the lesser of their shares in the two turnovers."""
    counted = suspicious[ties.card]
    turnover = np.bincount(ties.merchant, ties.spent)
    used, share = ties.matrix(counted), ties.matrix(counted * ties.spent / turnover[ties.merchant])
    users, shares, parts = used.T.tocsr(), share.T.tocsr(), []
    for run in ties.merchant_slices():
        cards = users[run] @ used
        lesser = (shares[run] @ used).minimum(users[run] @ share)
        strong = (lesser * cards * (cards >= FEWEST_SHARED) * (lesser >= LEAST_TURNOVER)).tocoo()
        parts.append(_best(strong.row + run.start, strong.col, strong.data))
    return _undirected(parts)


def by_surprise(ties: Ties, chance: Chance, suspicious: Flags) -> pl.DataFrame:
    """The weight says how far the number of shared cards exceeds chance, in units of log probability.

    Cards are counted in three ways, and the best counts: where they meet a rule at both merchants, where they bring
    both an outsize share of the turnover, and where both lie outside their own neighbourhood.
    """
    heavy = ties.marked | (ties.grade % (GRADES // 2) >= HEAVY)
    astray = heavy | (chance.by_neighbourhood < NEIGHBOURLY)
    least, parts = np.log(ties.by_card.shape[1]), []
    for counted in (ties.marked, heavy, astray):
        used = ties.matrix(counted & suspicious[ties.card])
        users, per_merchant = used.T.tocsr(), used.sum(axis=0)
        # Where a group's cards are nearly all that are counted, they must not be their own measure of chance.
        mixing = min(_mixing(used), MOST_MIXING * _mixing(ties.by_card))
        for run in ties.merchant_slices():
            shared = (users[run] @ used).tocoo()
            source = shared.row + run.start
            cards, expected = shared.data, per_merchant[source] * per_merchant[shared.col] * mixing + 1e-9
            surprise = cards * np.log(cards / expected) - cards + expected
            strong = (cards >= 2) & (cards > 2 * expected) & (surprise >= least)
            parts.append(_best(source[strong], shared.col[strong], surprise[strong]))
    return _undirected(parts)


def _mixing(used: sparse.csr_array) -> float:
    """The chance that two ties, drawn at random, are one card's."""
    per_card = used.sum(axis=1)
    return float(per_card @ (per_card - 1) / max(per_card.sum(), 1) ** 2)


def _best(source: np.ndarray, target: np.ndarray, weight: np.ndarray) -> pl.DataFrame:
    links = pl.DataFrame([source, target, weight.round(6)], schema=LINKS).filter(pl.col("source") != pl.col("target"))
    ordered = links.sort("weight", "target", descending=[True, False])
    return ordered.group_by("source").head(LINKS_PER_MERCHANT).select(LINKS.names())


def _undirected(parts: list[pl.DataFrame]) -> pl.DataFrame:
    """Each link once, strongest first."""
    ends = {"source": pl.min_horizontal("source", "target"), "target": pl.max_horizontal("source", "target")}
    links = pl.concat(parts).with_columns(**ends).group_by("source", "target").agg(pl.col("weight").max())
    return links.sort("weight", "source", "target", descending=[True, False, False])
