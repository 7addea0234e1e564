"""Checks a case against a procedure: its deviations, in counts and in words, and its score."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ringwatch.detectors.process.align import BUDGET, Aligner, Alignment, Undecided
from ringwatch.detectors.process.procedure import Procedure
from ringwatch.detectors.process.table import KINDS, Kind, Pattern, Table, default_patterns, levels_of
from ringwatch.detectors.process.timing import durations, waits
from ringwatch.domain.events import Case
from ringwatch.domain.times import duration_in_words

DAMAGED = Undecided("one of its events could not be read")


class Deviation(NamedTuple):
    kind: Kind
    activity: str
    position: int
    """The step that it is about; for a skip, the step that should have come after."""
    words: str


@dataclass(frozen=True, slots=True)
class Result:
    case: Case
    alignment: Alignment
    deviations: tuple[Deviation, ...]
    counts: dict[Kind, int]
    pattern: Pattern | None
    score: float | None
    fraud: bool | None
    """As the score, None when the case is not decided."""
    undecided: str | None
    checks: tuple[str, ...]
    """Which of `order`, `durations` and `gaps` the case and the procedure allowed."""

    def to_json(self) -> dict[str, Any]:
        unknown = dict.fromkeys(("different", "skip") if self.undecided else ())
        return {
            "case": self.case.id,
            "score": self.score,
            "fraud": self.fraud,
            "deviations": self.counts | unknown,
            "pattern": self.pattern.code if self.pattern else None,
            "reasons": [each.words for each in self.deviations],
            "checks": list(self.checks),
            "undecided": f"not decided: {self.undecided}" if self.undecided else None,
            "notes": list(self.case.notes),
        }


class Checker:
    def __init__(self, procedure: Procedure, budget: int = BUDGET) -> None:
        self.procedure = procedure
        standards = procedure.standards
        self.aligner = Aligner(procedure.net, budget)
        self.table = Table(standards.patterns or default_patterns())
        self._ranges = {each.activity: (each.least, each.most) for each in standards.durations}
        self._gaps = {(each.after, each.before): each.standard for each in standards.gaps}

    def check(self, case: Case) -> Result:
        aligned = DAMAGED if case.damaged else self.aligner.align(case.variant, case.finished)
        undecided, alignment = (aligned.reason, ()) if isinstance(aligned, Undecided) else (None, aligned)
        by_check = {
            "order": [] if undecided else [None, *self._order(alignment)],
            "durations": list(self._durations(case)) if self._ranges else [],
            "gaps": list(self._waits(case)) if self._gaps else [],
        }
        found = sorted((each for some in by_check.values() for each in some if each), key=lambda each: each.position)
        counts = dict.fromkeys(KINDS, 0)
        for deviation in found:
            counts[deviation.kind] += 1
        pattern = None if undecided else self.table.select(levels_of(counts))
        score = None if undecided else pattern.weight if pattern else 0.0
        fraud = None if score is None else score > self.procedure.standards.threshold
        checks = tuple(name for name, outcomes in by_check.items() if outcomes)
        return Result(case, alignment, tuple(found), counts, pattern, score, fraud, undecided, checks)

    def _order(self, alignment: Alignment) -> Iterator[Deviation]:
        """A step that is extra in one place and missing in another has moved: one `different`, and no `skip`."""
        astray = [move for move in alignment if move.kind != "fits"]
        if not astray:
            return
        missing: dict[str, list[int]] = {}
        for kind, activity, position in astray:
            if kind == "missing":
                missing.setdefault(activity, []).append(position)
        fitting = Counter(move.activity for move in alignment if move.kind == "fits")
        for kind, activity, position in astray:
            if kind != "extra":
                continue
            if missing.get(activity):
                fault = "came too early" if position < missing[activity].pop(0) else "came too late"
            elif activity not in self.procedure.net.activities:
                fault = "is not in the procedure"
            else:
                fault = "was done once too often" if fitting[activity] else "is out of place"
            yield Deviation("different", activity, position, f"'{activity}' {fault}")
        for activity, positions in missing.items():
            for position in positions:
                yield Deviation("skip", activity, position, f"'{activity}' was skipped")

    def _durations(self, case: Case) -> Iterator[Deviation | None]:
        """One outcome for each duration that has a standard."""
        for position, taken in durations(case.steps):
            activity = case.steps[position].activity
            if allowed := self._ranges.get(activity):
                if taken < allowed[0]:
                    yield Deviation("short", activity, position, _took(activity, taken, "least", allowed[0]))
                elif taken > allowed[1]:
                    yield Deviation("long", activity, position, _took(activity, taken, "most", allowed[1]))
                else:
                    yield None

    def _waits(self, case: Case) -> Iterator[Deviation | None]:
        """One outcome for each wait that has a standard."""
        for position, waited in waits(case.steps):
            after, before = case.steps[position - 1].activity, case.steps[position].activity
            for pair in ((after, before), (None, before), (after, None), (None, None)):
                if (most := self._gaps.get(pair)) is not None:
                    if waited > most:
                        words = f"'{before}' came {_beyond(waited, most)} after '{after}'{_limit('most', most)}"
                        yield Deviation("distant", before, position, words)
                    else:
                        yield None
                    break


def _took(activity: str, taken: int, side: str, limit: int) -> str:
    return f"'{activity}' took {_beyond(taken, limit)}{_limit(side, limit)}"


def _beyond(time: int, limit: int) -> str:
    words = duration_in_words(time)
    return words if words != duration_in_words(limit) else f"just {'over' if time > limit else 'under'} {words}"


def _limit(side: str, limit: int) -> str:
    return f" (at {side} {duration_in_words(limit)} is standard)"
