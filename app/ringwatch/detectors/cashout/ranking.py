"""Closeness, scale and the rank from AA to CC."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from ringwatch.detectors.cashout.arrays import Floats, Places

LINKED = 2
"""Shared cards that make two merchants neighbours."""


@dataclass(frozen=True)
class Measures:
    clustering: float
    cards_per_pair: float
    turnover: float
    shared_turnover: float
    cards: int

    @classmethod
    def of(cls, card: Places, merchant: Places, turnover: float, shared_turnover: float) -> Self:
        """`card` and `merchant` are the two ends of each payment inside the group."""
        ends = [np.unique(end, return_inverse=True)[1] for end in (card, merchant)]
        used = (sparse.csr_array((np.ones(card.size), tuple(ends))) > 0).astype(float)
        shared = (used.T @ used).toarray()
        np.fill_diagonal(shared, 0)
        linked = (shared >= LINKED) * 1.0
        degree = linked.sum(axis=1)
        clustering = (linked @ linked * linked).sum(axis=1) / np.maximum(degree * (degree - 1), 1)
        pairs = max(degree.size * (degree.size - 1), 1)
        return cls(float(clustering.mean()), shared.sum() / pairs, turnover, shared_turnover, used.shape[0])


def ranked(groups: list[Measures]) -> list[tuple[str, float, float]]:
    """Each group's rank, closeness and scale."""
    if not groups:
        return []
    table = np.array([list(vars(group).values()) for group in groups])
    scaled = table / np.maximum(table.max(axis=0), 1e-300)
    closeness, scale = (scaled[:, :2] @ [0.6, 0.4]).round(4), (scaled[:, 2:] @ [0.4, 0.4, 0.2]).round(4)
    ranks = [first + second for first, second in zip(_letters(closeness), _letters(scale), strict=True)]
    return list(zip(ranks, closeness.tolist(), scale.tolist(), strict=True))


def _letters(values: Floats) -> list[str]:
    """By thirds. Equal values get the same letter."""
    return ["ABC"[3 * int((values > value).sum()) // values.size] for value in values]
