"""Labelled logs for the process benchmarks: BINet's files, and larger ones generated with the same five anomalies."""

import gzip
import json
import random
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path

Trace = list[str]
Labelled = list[tuple[Trace, bool]]
"""Each case's activities, and whether their order is anomalous."""
Player = Callable[[], Trace]


def binet(path: Path) -> Labelled:
    """Activities get meaningless names, so that those of inserted events give nothing away."""
    with gzip.open(path) as file:
        log = json.load(file)
    cases = log.get("cases") or log["traces"]
    names = sorted({event["name"] for case in cases for event in case["events"]})
    random.Random(0).shuffle(names)
    alias = {name: f"a{number}" for number, name in enumerate(names)}
    labels = [case["attributes"]["label"] for case in cases]
    kinds = [label if isinstance(label, str) else label["anomaly"] for label in labels]
    return [
        ([alias[event["name"]] for event in case["events"]], kind not in ("normal", "Attribute"))
        for case, kind in zip(cases, kinds, strict=True)
    ]


def generated(seed: int, activities: int, operators: str, cases: int = 5000, anomalous: float = 0.3) -> Labelled:
    """A random process of `s`equences, e`x`clusive choices, `p`arallel branches, `l`oops and `o`ptional parts."""
    rng = random.Random(seed)
    body = _process(rng, activities - 2, operators, (f"a{number}" for number in count(2)))
    log = []
    for _ in range(cases):
        trace = ["a0", *body(), "a1"]
        spoilt = _spoil(rng, trace, activities) if rng.random() < anomalous else trace
        log.append((spoilt, spoilt != trace))
    return log


def _process(rng: random.Random, size: int, operators: str, names: Iterator[str]) -> Player:
    if size == 1:
        name = next(names)
        return lambda: [name]
    cut = rng.randint(max(1, size // 4), max(1, 3 * size // 4))
    operator = rng.choice(operators if size <= 10 else operators.replace("p", "").replace("l", ""))
    first, second = _process(rng, cut, operators, names), _process(rng, size - cut, operators, names)
    chance = rng.uniform(0.1, 0.9)

    def play() -> Trace:
        if operator == "x":
            return first() if rng.random() < chance else second()
        trace = first()
        if operator == "p":
            branches = [trace, second()]
            turns = [side for side in (0, 1) for _ in branches[side]]
            return [branches[side].pop(0) for side in rng.sample(turns, len(turns))]
        if operator == "l":
            while rng.random() < chance / 2:
                trace += second() + first()
            return trace
        return trace if operator == "o" and rng.random() > chance * 0.9 else trace + second()

    return play


def _spoil(rng: random.Random, trace: Trace, activities: int) -> Trace:
    kind = rng.choice(["skip", "rework", "early", "late", "insert"])
    size = rng.randint(1, min(3 if kind == "rework" else 2, len(trace) - 1))
    start = rng.randint(0, len(trace) - size)
    part, rest = trace[start : start + size], trace[:start] + trace[start + size :]
    if kind == "skip":
        return rest
    if kind == "insert":
        rest = list(trace)
        for _ in part:
            rest.insert(rng.randint(0, len(rest)), f"a{activities + rng.randrange(activities)}")
        return rest
    if kind == "rework":
        place = start + size + rng.randint(0, 5)
        return trace[:place] + part + trace[place:]
    place = max(start + rng.randint(1, 5) * (-1 if kind == "early" else 1), 0)
    return rest[:place] + part + rest[place:]
