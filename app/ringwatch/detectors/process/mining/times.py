"""Learns standard durations and gaps. Medians and quartiles keep the log's own fraud from widening them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable

import numpy as np

from ringwatch.detectors.process.standards import MOST_ROWS, Gap, Timing
from ringwatch.detectors.process.timing import durations, waits
from ringwatch.domain.events import Case
from ringwatch.domain.times import DAY, HOUR, LONGEST, MINUTE, SECOND

FEWEST_SAMPLES = 10
# Times spread by factors, so the fences stand on a log scale: two quartile ranges out is 3.4 standard deviations.
FENCE = 2.0
LEAST_TOLERANCE = 0.2


def mine_times(cases: Iterable[Case], activities: Collection[str]) -> tuple[tuple[Timing, ...], tuple[Gap, ...]]:
    taken: dict[str, list[int]] = defaultdict(list)
    waited: dict[tuple[str, str], list[int]] = defaultdict(list)
    for case in cases:
        names = case.variant
        for position, duration in durations(case.steps):
            taken[names[position]].append(duration)
        for position, wait in waits(case.steps):
            waited[names[position - 1], names[position]].append(wait)
    tick = _tick(math.gcd(*(math.gcd(*each) for each in (*taken.values(), *waited.values()))))
    timings = [
        _timing(activity, samples, tick)
        for activity, samples in sorted(taken.items())
        if activity in activities and len(samples) >= FEWEST_SAMPLES
    ]
    gaps = [
        Gap.model_construct(after=after, before=before, standard=_longest_wait(samples, tick))
        for (after, before), samples in sorted(waited.items())
        if after in activities and before in activities and len(samples) >= FEWEST_SAMPLES
    ]
    return tuple(timings), tuple(gaps[:MOST_ROWS])


def _tick(common: int) -> int:
    """The finest difference that the log's clock can show."""
    return next((unit for unit in (DAY, MINUTE) if common and common % unit == 0), SECOND)


def _longest_wait(samples: list[int], tick: int) -> int:
    """Between two automatic steps, a few seconds more say nothing."""
    return _round(max(_fences(samples, tick)[2], MINUTE), up=True)


def _timing(activity: str, samples: list[int], tick: int) -> Timing:
    least, median, most = _fences(samples, tick)
    lower, upper = np.quantile(samples, [0.25, 0.75])
    standard = _round(median)
    return Timing.model_construct(
        activity=activity,
        standard=standard,
        tolerance=_round(most - standard, up=True),
        lower_tolerance=_round(standard - least, up=True),
        # The 95% interval of a median, as in a notched box plot.
        confidence=_round(1.57 * (upper - lower) / math.sqrt(len(samples))),
    )


def _fences(samples: list[int], tick: int) -> tuple[float, float, float]:
    """The least, the usual and the most."""
    tenth, lower, median, upper, ninth = np.quantile(samples, [0.1, 0.25, 0.5, 0.75, 0.9]).tolist()
    factor = ((upper + tick) / (lower + tick)) ** FENCE
    # A second habit, such as waiting overnight, lies outside the quartiles but shows in the deciles.
    least = min((lower + tick) / factor - tick, tenth - (median - tenth), median * (1 - LEAST_TOLERANCE) - tick)
    most = max((upper + tick) * factor - tick, ninth + (ninth - median), median * (1 + LEAST_TOLERANCE) + tick)
    # Where quick and slow cases are two crowds, the quartiles' ratio is huge and says nothing of the slow ones.
    return max(least, min(tenth / 4, lower / factor), 0), median, min(most, 6 * (ninth + tick))


def _round(micros: float, *, up: bool = False) -> int:
    """To the largest unit that keeps two digits."""
    unit = next((unit for unit in (DAY, HOUR, MINUTE) if micros >= 30 * unit), SECOND)
    return min(max(math.ceil(micros / unit) if up else round(micros / unit), 0) * unit, LONGEST)
