"""Finds two sets of activities that run side by side.

Such a block is real when it shortens the log's description: two chains and their interleaving must take fewer bits
than one chain over all activities. That weighs all cases together, so that noise neither makes nor breaks a block.
"""

import math
import random
from collections import Counter, defaultdict

import numpy as np
from numpy.typing import NDArray

from ringwatch.detectors.process.mining.noise import BEGIN, END, Log, follows

Numbers = NDArray[np.intp]

MOST_EVENTS_WEIGHED = 15_000
MOST_SEEDS = 4
MOST_TRIALS = 3_000
LEAST_SAVING = 2.0
# Without a price on the tail of the longer branch, it would swallow whatever follows the block.
TAIL_BITS = 0.1
OUTSIDE, LEFT, RIGHT = 0, 1, 2
BLOCK = END
"""In the weighing, BEGIN stands between cases, so END is free to stand for the block."""


def find_block(log: Log, noise: float) -> tuple[set[int], set[int]] | None:
    partners = _partners(log, noise)
    if not partners:
        return None
    scale = _Scale(log)
    plain = scale.bits(np.zeros(scale.size, np.intp))
    best, least = None, plain - LEAST_SAVING
    seeds = sorted(((n, a, b) for a in partners for b, n in partners[a].items() if a < b), reverse=True)
    tried: list[set[int]] = []
    for _, a, b in seeds:
        if len(tried) == MOST_SEEDS or any({a, b} <= block for block in tried):
            continue
        tried.append({a, b})
        for guess in _guesses(a, b, partners, scale, noise):
            sides = np.zeros(scale.size, np.intp)
            sides[list(guess[0])], sides[list(guess[1])] = LEFT, RIGHT
            bits = scale.improve(sides)
            left, right = (set(np.flatnonzero(sides == side).tolist()) for side in (LEFT, RIGHT))
            if bits < least and any(right.intersection(partners.get(each, ())) for each in left):
                best, least = (left, right), bits
                tried[-1] |= left | right
    return best


def _guesses(
    a: int, b: int, partners: dict[int, dict[int, int]], scale: "_Scale", noise: float
) -> set[tuple[frozenset[int], frozenset[int]]]:
    """Blocks to start from. A long branch cannot be built up one activity at a time, so some guesses are wide."""
    guesses = {(frozenset(partners[b].keys() - partners[a].keys()), frozenset(partners[a]))}
    for seed in (a, b):
        if beside := scale.unordered_with(seed, noise):
            own = frozenset().union(*(scale.unordered_with(each, noise) for each in beside)) - beside
            guesses.add((own, beside) if seed == a else (beside, own))
    return guesses


def _partners(log: Log, noise: float) -> dict[int, dict[int, int]]:
    """Pairs that often follow each other either way round, other than by going back and forth in a loop."""
    edges = follows(log)
    visits: Counter[int] = Counter()
    for (first, _), count in edges.items():
        visits[first] += count
    for trace, count in log.items():
        for first, second, third in zip(trace, trace[1:], trace[2:], strict=False):
            if first == third:
                edges[first, second] -= count
                edges[second, first] -= count
    partners: dict[int, dict[int, int]] = defaultdict(dict)
    for (first, second), count in edges.items():
        fewer = min(count, edges[second, first])
        often = max(2, 2 * noise * (count + edges[second, first]), noise / 2 * min(visits[first], visits[second]))
        if first != second and fewer >= often:
            partners[first][second] = fewer
    return dict(partners)


class _Scale:
    """Weighs a sample of the log, under an assignment of each activity to a side."""

    def __init__(self, log: Log) -> None:
        traces = sorted(log)
        if sum(map(len, traces)) > MOST_EVENTS_WEIGHED:
            wanted = MOST_EVENTS_WEIGHED * len(traces) // sum(map(len, traces)) + 1
            log = Counter(random.Random(0).choices(traces, [log[trace] for trace in traces], k=wanted))
        self.size = max(max(trace, default=END) for trace in traces) + 1
        self.events = np.array([each for trace in log for each in (BEGIN, *trace)] + [BEGIN], np.intp)
        self.weights = np.array([n for trace, n in log.items() for _ in range(len(trace) + 1)] + [0], float)
        self.log_factorials = np.cumsum(np.log2(np.arange(max(map(len, log)) + 1).clip(1)))
        self.trials = 0
        self.counts = np.array(list(log.values()), float)
        self.firsts = np.full((len(log), self.size), np.nan, np.float32)
        for row, trace in enumerate(log):
            self.firsts[row, trace[::-1]] = np.arange(len(trace))[::-1]

    def unordered_with(self, activity: int, noise: float) -> frozenset[int]:
        """The activities that first occur before this one in some cases, and after it in others."""
        own = self.firsts[:, [activity]]
        before, after = self.counts @ (self.firsts < own), self.counts @ (self.firsts > own)
        return frozenset(np.flatnonzero(np.minimum(before, after) > noise * (before + after)).tolist())

    def improve(self, sides: Numbers) -> float:
        """Move one activity at a time, in place, while that saves bits."""
        least, moved = self.bits(sides), True
        while moved and self.trials < MOST_TRIALS:
            moved = False
            inside = sides[self.events] > 0
            for activity in np.unique(self.events[inside | np.roll(inside, 1) | np.roll(inside, -1)]):
                for side in {OUTSIDE, LEFT, RIGHT} - {sides[activity]} if activity != BEGIN else ():
                    before, sides[activity] = sides[activity], side
                    if (bits := self.bits(sides)) < least - 1e-6:
                        least, moved = bits, True
                    else:
                        sides[activity] = before
        return least

    def bits(self, sides: Numbers) -> float:
        self.trials += 1
        side = sides[self.events]
        inside = side > 0
        opens = inside & ~np.roll(inside, 1)
        outer = ~inside | opens
        total = self._chain(np.where(inside, BLOCK, self.events)[outer], self.weights[outer])
        if opens.any():
            run, weights = np.cumsum(opens) - 1, self.weights[opens]
            lengths = []
            for branch in (side == LEFT, side == RIGHT):
                lengths.append(np.bincount(run[branch], minlength=len(weights)))
                starts = np.cumsum(lengths[-1]) - lengths[-1]
                chain = np.append(np.insert(self.events[branch], starts, BEGIN), BEGIN)
                total += self._chain(chain, np.append(np.repeat(weights, lengths[-1] + 1), 0))
            ways = self.log_factorials[sum(lengths)] - sum(self.log_factorials[each] for each in lengths)
            # Where a coin picks the next branch, the tosses stop once either branch has ended.
            left_over = np.zeros(len(weights))
            places = np.flatnonzero(inside)
            turns = places[opens[places] | (side[places] != side[places - 1])]
            left_over[run[turns]] = np.flatnonzero(inside & ~np.roll(inside, -1))[run[turns]] - turns + 1
            tosses = sum(lengths) - (1 - TAIL_BITS) * left_over
            total += min(float(weights @ ways), float(weights @ tosses))
        return total

    def _chain(self, symbols: Numbers, weights: NDArray[np.float64]) -> float:
        """Bits to tell each symbol from the one before it, and to name the edges."""
        pairs = np.bincount(symbols[:-1] * self.size + symbols[1:], weights[:-1])
        singles = np.bincount(symbols[:-1], weights[:-1])
        pairs, singles = pairs[pairs > 0], singles[singles > 0]
        return float(singles @ np.log2(singles) - pairs @ np.log2(pairs)) + len(pairs) * math.log2(self.size) / 2
