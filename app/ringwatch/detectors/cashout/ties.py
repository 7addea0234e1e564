"""A tie is all that one card paid one merchant. This module says how much each stands out, and how likely it was."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl
from scipy import sparse

from ringwatch.detectors.cashout.arrays import Flags, Floats, Places

MOST_MERCHANTS = 1000
"""An account that pays more merchants is no card. Work per card is quadratic in its merchants."""
GRADE_QUANTILES = (0.3, 0.6, 0.8, 0.9, 0.96, 0.99)
GRADES = 2 * (len(GRADE_QUANTILES) + 1)
HEAVY = 4
"""The lowest grade of the top tenth."""
PAIRS_AT_ONCE = 2_000_000
DOUBT = 2.0
"""Imagined further cards of a merchant, and merchants of a card, so that a few are not taken for a habit."""


@dataclass(frozen=True)
class Ties:
    """The arrays have one entry per tie, by card and then merchant."""

    card: Places
    merchant: Places
    spent: Floats
    marked: Flags
    """Whether one of its payments meets a seed rule."""
    grade: Places
    """How its sum compares with those of the merchant's other cards. Marked ties fill the upper half of the grades."""
    by_card: sparse.csr_array
    """Cards by merchants, with ones."""
    by_merchant: sparse.csr_array

    @classmethod
    def of(cls, payments: pl.DataFrame, hits: pl.DataFrame, shape: tuple[int, int]) -> Self:
        marked = pl.col("row").is_in(hits["row"].implode())
        ties = payments.group_by("card", "merchant").agg(spent=pl.col("amount").sum(), marked=marked.any())
        ties = ties.filter(pl.len().over("card") <= MOST_MERCHANTS).sort("card", "merchant")
        size, count = pl.col("spent").log(), pl.len().over("merchant")
        usual = (size.quantile(0.4, "linear").over("merchant") * count + size.quantile(0.4)) / (count + 1)
        # Rounded, so that the order of summing and the currency's scale cannot move a tie across a quantile.
        excess = (
            ties.with_columns(over=size - usual).select((pl.col("over") - _lavishness()).round(6))["over"].to_numpy()
        )
        card, merchant, spent, marks = (column.to_numpy() for column in ties)
        steps = np.quantile(excess, GRADE_QUANTILES) if excess.size else np.zeros(0)
        grade = np.searchsorted(steps, excess) + marks * (GRADES // 2)
        by_card = sparse.csr_array((np.ones(card.size), (card, merchant)), shape=shape)
        return cls(card, merchant, spent, marks, grade, by_card, by_card.T.tocsr())

    def matrix(self, values: Floats | Flags) -> sparse.csr_array:
        """Cards by merchants, with these values of the ties."""
        kept = values != 0
        return sparse.csr_array((values[kept] * 1.0, (self.card[kept], self.merchant[kept])), shape=self.by_card.shape)

    def of_cards(self, cards: Places) -> tuple[Places, Places]:
        """All ties of these cards, and for each the position of its card among them."""
        starts = self.by_card.indptr[cards]
        counts = self.by_card.indptr[cards + 1] - starts
        owner = np.repeat(np.arange(cards.size), counts)
        return np.arange(owner.size) + (starts - counts.cumsum() + counts)[owner], owner

    def merchant_slices(self) -> Iterator[slice]:
        """Runs of merchants whose shared cards can be counted in bounded memory."""
        work = (self.by_merchant @ np.diff(self.by_card.indptr)).cumsum() // PAIRS_AT_ONCE
        starts = np.unique(work, return_index=True)[1].tolist()
        return map(slice, starts, [*starts[1:], work.size])


def _lavishness() -> pl.Expr:
    """How much more than others a card spends everywhere. It takes many ties to tell that from one group's."""
    over, count = pl.col("over"), pl.len().over("card")
    return (over.quantile(0.4, "linear").over("card") * count / (count + 20)).clip(lower_bound=0)


class Chance:
    """How likely a card was to use a merchant in honest life.

    Either the merchant is popular, or the card's other merchants lead there: it shops in that neighbourhood.
    """

    def __init__(self, ties: Ties) -> None:
        self._ties = ties
        self._degree, cards = np.diff(ties.by_card.indptr), np.diff(ties.by_merchant.indptr)
        self._vote = 1 / (cards - 1 + DOUBT)
        fame = cards[ties.merchant] / (self._degree.size + 1)
        self.by_fame: Floats = 1 - (1 - fame) ** (self._degree[ties.card] / self._degree.mean())
        self._leads = np.zeros(ties.card.size)
        order = np.argsort(ties.merchant, kind="stable")
        for run in ties.merchant_slices():
            shared = ties.by_merchant[run] @ ties.by_card
            shared.sort_indices()
            here = order[ties.by_merchant.indptr[run.start] : ties.by_merchant.indptr[run.stop]]
            others, owner = ties.of_cards(ties.card[here])
            target, source = ties.merchant[here][owner], ties.merchant[others]
            if others.size:
                leads = (shared[target - run.start, source] - 1) * self._vote[source] * (source != target)
                self._leads[here] = np.bincount(owner, leads, here.size)
        self.by_neighbourhood: Floats = self._leads / (self._degree[ties.card] - 1 + DOUBT)

    def apart_from(self, group: Places, wanted: Places) -> Floats:
        """The chance of some ties, where the merchants of a suspected group do not count as leading anywhere."""
        ties = self._ties
        card, merchant = ties.card[wanted], ties.merchant[wanted]
        targets, column = np.unique(merchant, return_inverse=True)
        shared = (ties.by_merchant[group] @ ties.by_card)[:, targets].toarray()
        used = ties.by_merchant[group][:, card].tocoo()
        other = group[used.row] != merchant[used.col]
        source, tie = used.row[other], used.col[other]
        own = np.bincount(tie, (shared[source, column[tie]] - 1) * self._vote[group[source]], wanted.size)
        rest = self._degree[card] - 1 - np.bincount(tie, minlength=wanted.size)
        chance: Floats = np.maximum(self.by_fame[wanted], (self._leads[wanted] - own) / (rest + DOUBT))
        return chance
