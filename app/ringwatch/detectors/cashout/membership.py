"""Completes a few merchants to a whole group, by asking in turn which cards and which merchants belong.

The model: a card of the group uses each of its merchants with one probability, `reach`, and such ties have grades of
their own. Every other tie comes about by `Chance`. Members are those for whom the first account is the likelier.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from ringwatch.detectors.cashout.arrays import Flags, Floats, Places
from ringwatch.detectors.cashout.ties import GRADES, Chance, Ties

ROUNDS = 8
REACHES = (0.1, 0.7)
"""The upper bound leaves room for cards that use fewer merchants than the rest."""
LEAST_USE = 0.25
"""A merchant has at least this part of the cards that `reach` gives it."""
MARGINS = (-2.0, 1.0)
"""Log odds that a merchant needs beyond those against any one merchant being in the group.

The first is lenient, so that a sparse group can gather the members that then hold each other in under the second.
"""
APART = 0.45
"""Two sides are two groups when the cards that use both are under this part of what one group would have."""
SMALLEST_PART = 3
IMAGINED_TIES = 10.0
"""Ordinary ties added to the group's own when its grades are learned."""
ORDINARY_SHARE = 0.25
"""This part of a group's ties is taken to look ordinary, or the group would shrink to its loudest cards."""


@dataclass(frozen=True)
class Block:
    """Merchants, and the cards that they share."""

    merchants: Places
    cards: Places


@dataclass(frozen=True)
class _Fit:
    cards: Places
    """All that paid one of the merchants."""
    odds: Floats
    """Per card, the log odds that it belongs."""
    used: Places
    """Per card, how many of the merchants it paid."""
    reach: float
    lift: Floats
    """Per grade, how many times as common it is within the group."""


class Membership:
    def __init__(self, ties: Ties, chance: Chance, eligible: Flags) -> None:
        self._ties, self._chance, self._eligible = ties, chance, eligible
        self._ordinary = (np.bincount(ties.grade, minlength=GRADES) + 1) / (ties.grade.size + GRADES)
        self._by_merchant = np.argsort(ties.merchant, kind="stable")

    def settle(self, merchants: Places, *, within: Places | None = None, barred: Places | None = None) -> Block | None:
        """Add and drop merchants until they stay the same. None outside `within` is added, nor any `barred`."""
        if merchants.size < 2:
            return None
        fit = self._fit(merchants)
        for margin in MARGINS:
            seen = {merchants.tobytes()}
            for _ in range(ROUNDS):
                following = self._merchants(merchants, fit, margin)
                if within is not None:
                    following = np.intersect1d(following, within)
                if barred is not None:
                    following = np.setdiff1d(following, barred)
                if following.size < 2:
                    return None
                if following.tobytes() in seen:
                    break
                seen.add(following.tobytes())
                merchants, fit = following, self._fit(following)
        return Block(merchants, fit.cards[(fit.odds > 0) & (fit.used >= 2)])

    def _fit(self, merchants: Places) -> _Fit:
        """Expectation-maximisation, begun from the cards that paid two of the merchants."""
        ties, starts = self._ties, self._ties.by_merchant.indptr
        inside = np.concatenate([self._by_merchant[starts[place] : starts[place + 1]] for place in merchants])
        inside = inside[self._eligible[ties.card[inside]]]
        cards, owner, used = np.unique(ties.card[inside], return_inverse=True, return_counts=True)
        grade, chance = ties.grade[inside], self._chance.apart_from(merchants, inside)
        belongs = np.where(used >= 2, 0.9, 0.05)
        sham, unseen = belongs[owner], 0.0
        for _ in range(15):
            size = belongs.sum() / (1 - unseen) + 1e-9
            reach = float(np.clip(sham.sum() / (size * merchants.size), *REACHES))
            counts = np.bincount(grade, sham, GRADES) + IMAGINED_TIES * self._ordinary
            lift = ORDINARY_SHARE + (1 - ORDINARY_SHARE) * counts / counts.sum() / self._ordinary
            gain = _gain(reach, lift[grade], chance)
            prior = logit(min(size / self._eligible.size, 0.5))
            odds = prior + merchants.size * np.log1p(-reach) + np.bincount(owner, np.log1p(gain), cards.size)
            belongs = expit(odds)
            sham, unseen = belongs[owner] * gain / (1 + gain), (1 - reach) ** merchants.size
        return _Fit(cards, odds, used, reach, lift)

    def _merchants(self, merchants: Places, fit: _Fit, margin: float) -> Places:
        """Each merchant is judged by the cards that belong without its help, so none holds itself in."""
        ties = self._ties
        likely = fit.odds > logit(0.02)
        odds, used, belongs = fit.odds[likely], fit.used[likely], expit(fit.odds[likely])
        wanted, owner = ties.of_cards(fit.cards[likely])
        support = np.bincount(ties.merchant[wanted], belongs[owner], ties.by_card.shape[1])
        enough = support >= max(1.5, LEAST_USE * fit.reach * belongs.sum())
        candidates, kept = np.flatnonzero(enough), enough[ties.merchant[wanted]]
        wanted, owner = wanted[kept], owner[kept]
        column, member = np.searchsorted(candidates, ties.merchant[wanted]), np.isin(candidates, merchants)
        lift, chance = fit.lift[ties.grade[wanted]], self._chance.apart_from(merchants, wanted)

        # The first row is for a merchant outside the group, the second for one inside, which the card did not pay.
        absent = np.stack([belongs, expit(odds - np.log1p(-fit.reach))])
        without = expit(odds[owner] - np.log1p(-fit.reach) - np.log1p(_gain(fit.reach, lift, chance)))
        present = np.where(member[column], without * (used[owner] > 1), belongs[owner])
        evidence = np.full(candidates.size, -np.inf)
        # A merchant that joined late, or is seldom used, has a lower reach than the rest.
        for reach in (fit.reach, fit.reach / 2):
            missed = np.log1p(-reach * absent)
            paid = np.log1p(present * reach * (lift / chance - 1)) - missed[member[column] * 1, owner]
            total = missed.sum(axis=1)[member * 1] + np.bincount(column, paid, candidates.size)
            evidence = np.maximum(evidence, total)
        against = np.log(ties.by_card.shape[1] / merchants.size) + margin
        chosen: Places = candidates[evidence > against]
        return chosen


def _gain(reach: float, lift: Floats, chance: Floats) -> Floats:
    """The odds that a member's tie is sham rather than honest."""
    return reach * lift / ((1 - reach) * chance)


def parts(ties: Ties, block: Block) -> list[Places]:
    """Splits merchants that are really several groups with a few cards in common."""
    used = ties.by_merchant[block.merchants][:, block.cards].toarray()
    return [block.merchants[part] for part in _halved(used, np.arange(block.merchants.size))]


def _halved(used: Floats, among: Places) -> list[Places]:
    """Tries the cuts along the Fiedler vector. `used` is merchants by cards."""
    if among.size < 2 * SMALLEST_PART:
        return [among]
    links = used[among] @ used[among].T + 1e-6
    np.fill_diagonal(links, 0)
    scale = 1 / np.sqrt(links.sum(axis=1))
    order = among[np.argsort(np.linalg.eigh(links * scale * scale[:, None])[1][:, -2] * scale, kind="stable")]
    cuts = np.arange(SMALLEST_PART, among.size - SMALLEST_PART + 1)
    left, total = used[order].cumsum(axis=0)[cuts - 1], used[order].sum(axis=0)
    across = ((left > 0) & (left < total)).sum(axis=1)
    share = left.sum(axis=1, keepdims=True) / max(total.sum(), 1)
    expected = ((1 - share**total - (1 - share) ** total) * (total > 1)).sum(axis=1)
    # The best of many cuts looks thin by luck, above all where the cards are few.
    ratio = (across + np.sqrt(across + 1)) / np.maximum(expected, 1e-9)
    if ratio.min() >= APART:
        return [among]
    return [part for side in np.split(order, [cuts[ratio.argmin()]]) for part in _halved(used, np.sort(side))]
