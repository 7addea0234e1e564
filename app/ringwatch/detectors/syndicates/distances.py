"""What GDS lacks: eccentricity, and closeness from a sample.

A breadth-first search carries one bit per source, so it serves 64 sources in each connected part at once. Every part
has sources of its own, and a part with no more customers than the sample is measured exactly.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ringwatch.detectors.syndicates.network import Floats, Integers, Network, columns, ratio

_BITS = 64


@dataclass(frozen=True)
class _Adjacency:
    starts: Integers
    degrees: Integers
    targets: Integers

    @classmethod
    def of(cls, sources: Integers, targets: Integers, size: int) -> Self:
        degrees = np.bincount(sources, minlength=size)
        return cls(np.cumsum(degrees) - degrees, degrees, targets[np.argsort(sources, kind="stable")])

    def waves(self, turn: Integers, count: int) -> Iterator[tuple[int, Integers, NDArray[np.uint64]]]:
        """From the customers whose turn is below `count`: a distance, who is that far, and from which sources."""
        for first in range(0, count, _BITS):
            frontier = np.flatnonzero((turn >= first) & (turn < min(first + _BITS, count)))
            bits = np.uint64(1) << (turn[frontier] - first).astype(np.uint64)
            seen, distance = np.zeros(len(turn), np.uint64), 0
            seen[frontier] = bits
            arriving = np.zeros_like(seen)
            while len(frontier):
                degrees = self.degrees[frontier]
                offsets = np.repeat(self.starts[frontier] - (np.cumsum(degrees) - degrees), degrees)
                reached = self.targets[offsets + np.arange(len(offsets))]
                np.bitwise_or.at(arriving, reached, np.repeat(bits, degrees))
                # Along a chain the waves are many and small, and each must not cost a pass over everyone.
                touched = np.unique(reached) if len(reached) < len(turn) // 16 else np.flatnonzero(arriving)
                new = arriving[touched] & ~seen[touched]
                arriving[touched] = 0
                frontier, bits, distance = touched[new != 0], new[new != 0], distance + 1
                seen[frontier] |= bits
                yield distance, frontier, bits


def closeness(network: Network, parts: Integers, samples: int, seed: int) -> tuple[Floats, Floats]:
    """Estimates of closeness and harmonic closeness, along the payments that lead to each customer."""
    size = network.size
    sender, receiver = columns(network.links, "sender", "receiver")
    turn = _turns(parts, np.random.default_rng(seed).random(size))
    reach, farness, nearness = np.zeros((3, size))
    for distance, customers, bits in _Adjacency.of(sender, receiver, size).waves(turn, samples):
        sources = np.unpackbits(bits.view(np.uint8)).reshape(-1, _BITS).sum(axis=1, dtype=np.int64)
        reach[customers] += sources
        farness[customers] += sources * distance
        nearness[customers] += sources / distance
    part_size = np.bincount(parts)[parts]
    stands_for = ratio(part_size - 1, np.minimum(part_size, samples) - (turn < samples)) / (size - 1)
    return ratio(reach, farness) * reach * stands_for, nearness * stands_for


def eccentricity(network: Network, parts: Integers, samples: int, seed: int) -> Integers:
    """The steps to the farthest customer of the same part, in either direction. From a sample, a lower bound."""
    one, other = columns(network.ties, "one", "other")
    adjacency = _Adjacency.of(np.concatenate([one, other]), np.concatenate([other, one]), network.size)
    farthest = np.zeros(network.size, np.int64)

    def search(turn: Integers, count: int) -> None:
        for distance, customers, _ in adjacency.waves(turn, count):
            farthest[customers] = np.maximum(farthest[customers], distance)

    largest = int(np.bincount(parts).max())
    search(_turns(parts, np.random.default_rng(seed).random(network.size)), min(samples, largest))
    if samples < largest:
        # The farthest customer from anyone lies on the rim, which a random sample seldom hits.
        search(_turns(parts, -farthest + network.counterparties / network.size), _BITS)
    return farthest


def _turns(parts: Integers, priority: Floats) -> Integers:
    """Each customer's place within their part, lowest priority first."""
    order = np.lexsort((priority, parts))
    turn = np.empty(len(parts), np.int64)
    turn[order] = np.arange(len(parts)) - np.searchsorted(parts[order], parts[order])
    return turn
