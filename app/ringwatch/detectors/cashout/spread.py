"""The card network, and the spread of suspicion through it from the seed cards."""

import numpy as np
import polars as pl
from scipy import sparse

from ringwatch.detectors.cashout.arrays import Flags, Floats

RESTART = 0.15
PRECISION = 0.01
"""The rank left unspread at a card, as a share of what an average card of its degree gets."""


def card_network(payments: pl.DataFrame, cards: int) -> sparse.csr_array:
    """Links cards that pay one after the other at a merchant: one link per payment, however busy the merchant."""
    pairs = payments.select("card", before=pl.col("card").shift().over("merchant"))
    pairs = pairs.filter(pl.col("card") != pl.col("before"))
    links = (np.ones(pairs.height), (pairs["card"].to_numpy(), pairs["before"].to_numpy()))
    one_way = sparse.csr_array(links, shape=(cards, cards))
    return one_way + one_way.T


def approximate_pagerank(network: sparse.csr_array, seeds: Flags) -> Floats:
    """Personalised PageRank by the pushes of Andersen, Chung and Lang, taken all at once in each round."""
    degree = network.sum(axis=1)
    rank, residue = np.zeros(degree.size), seeds / max(seeds.sum(), 1)
    least = PRECISION * degree / max(degree.sum(), 1)
    while (due := np.flatnonzero((residue > least) & (degree > 0))).size:
        pushed, residue[due] = residue[due], 0
        rank[due] += RESTART * pushed
        residue += (1 - RESTART) * (pushed / degree[due]) @ network[due]
    return rank


def suspicious_cards(payments: pl.DataFrame, seeds: Flags) -> Flags:
    """The seeds, and at most as many other cards: those with the highest rank for their degree."""
    network = card_network(payments, seeds.size)
    rank = np.where(seeds, 0, approximate_pagerank(network, seeds) / np.maximum(network.sum(axis=1), 1))
    best = np.argsort(-rank, kind="stable")[: seeds.sum()]
    suspicious = seeds.copy()
    suspicious[best[rank[best] > 0]] = True
    return suspicious
