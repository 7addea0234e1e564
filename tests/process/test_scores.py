from collections import Counter

import pytest

from ringwatch.detectors.process import learning
from ringwatch.detectors.process.check import Checker
from ringwatch.detectors.process.learning import Verdict
from ringwatch.detectors.process.table import ALL_LEVELS, CLEAN, KINDS, PRINTED, Table, default_patterns, levels_of
from ringwatch.domain.errors import InvalidInputError
from ringwatch.domain.events import Case, Step
from ringwatch.domain.times import MINUTE
from tests.process.support import procedure_of, reasons

DEFAULT = Table(default_patterns())


def levels(**counts):
    return levels_of(dict.fromkeys(KINDS, 0) | counts)


def assert_monotone(table):
    for each in [CLEAN, *ALL_LEVELS]:
        for place in (place for place, level in enumerate(each) if level < 3):
            graver = (*each[:place], each[place] + 1, *each[place + 1 :])
            assert table.weight(each) <= table.weight(graver), (each, graver)


@pytest.mark.parametrize(
    ("counts", "code", "weight"),
    [
        ({"short": 1, "different": 1}, "F001", 0.10),
        ({"long": 1, "distant": 1}, "F002", 0.20),
        ({"distant": 1}, "F003", 0.10),
        ({"short": 2}, "F004", 0.05),
        ({"long": 2}, "F005", 0.30),
        ({"distant": 1, "skip": 7}, "F006", 0.90),
        ({"short": 1, "distant": 2}, "F007", 0.35),
    ],
)
def test_the_printed_patterns_keep_their_weights(counts, code, weight):
    pattern = DEFAULT.select(levels(**counts))
    assert (pattern.code, pattern.weight) == (code, weight)


def test_more_deviation_never_scores_lower_and_one_skip_is_fraud():
    assert_monotone(DEFAULT)
    assert DEFAULT.weight(CLEAN) == 0 and DEFAULT.weight(levels(skip=1)) > 0.45


def test_a_table_with_gaps_takes_the_nearest_pattern_and_of_two_the_heavier():
    table = Table(PRINTED)
    assert table.select(levels(skip=3)).code == "F006"
    assert table.select(levels(long=2, distant=1)).code == "F005"


def timed(*steps):
    return Case("c", tuple(Step(name, start * MINUTE, end * MINUTE) for name, start, end in steps), finished=False)


TIMED = Checker(
    procedure_of(
        durations=[{"activity": "view", "standard": "15m", "tolerance": "4m", "confidence": "1m"}],
        gaps=[{"after": "view", "before": "order", "standard": "10m"}, {"standard": "1h"}],
    )
)


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ([("view", 0, 10), ("order", 20, 21)], []),
        ([("view", 0, 20), ("order", 15, 21), ("verify", 81, 90)], []),
        ([("view", 0, 8)], ["'view' took 8 minutes (at least 10 minutes is standard)"]),
        ([("view", 0, 35)], ["'view' took 35 minutes (at most 20 minutes is standard)"]),
        (
            [("view", 0, 15), ("order", 26, 27)],
            ["'order' came 11 minutes after 'view' (at most 10 minutes is standard)"],
        ),
        (
            [("view", 0, 15), ("order", 16, 17), ("verify", 137, 138)],
            ["'verify' came 2 hours after 'order' (at most 1 hour is standard)"],
        ),
    ],
)
def test_times_deviate_beyond_inclusive_bounds(steps, words):
    assert reasons(TIMED.check(timed(*steps))) == words


def test_a_score_at_the_threshold_is_minor():
    pattern = {"code": "X", "skip": "low", "weight": 0.45}
    result = Checker(procedure_of(patterns=[pattern])).check(timed(("order", 0, 1)))
    assert (result.score, result.fraud, result.checks) == (0.45, False, ("order",))


@pytest.mark.parametrize(
    ("standards", "message"),
    [
        ({"durations": [{"activity": "veiw", "standard": "1m", "tolerance": "0s"}]}, "'veiw', which is no activity"),
        ({"gaps": [{"standard": 5}]}, "is not a duration"),
        ({"gaps": [{"standard": "1h"}, {"standard": "2h"}]}, "more than one gap"),
        ({"patterns": [{"code": "X", "weight": 0.2}]}, "needs a level"),
        ({"treshold": 1}, "treshold"),
    ],
)
def test_wrong_standards_are_refused(standards, message):
    with pytest.raises(InvalidInputError, match=message):
        procedure_of(**standards)


def test_verdicts_move_their_patterns_across_the_threshold():
    verdicts = [Verdict(levels(different=2), False)] * 10 + [Verdict(levels(long=1), True)] * 10
    table = Table(learning.learn(DEFAULT, verdicts))
    assert (table.weight(levels(different=2)), table.weight(levels(long=1))) == (0.14, 0.74)
    assert table.weight(levels(skip=1)) == 0.6
    assert_monotone(table)


def test_verdicts_that_contradict_the_order_are_pooled():
    verdicts = [Verdict(levels(skip=1), True)] * 6 + [Verdict(levels(skip=2), False)] * 6
    table = Table(learning.learn(DEFAULT, verdicts))
    assert table.weight(levels(skip=1)) == table.weight(levels(skip=2)) == 0.57
    assert_monotone(table)


def test_a_backtest_never_scores_an_order_by_its_own_verdict():
    lone = levels(long=3)
    assert Table(learning.learn(DEFAULT, [Verdict(lone, True)])).weight(lone) > 0.45
    found = learning.backtest(DEFAULT, 0.45, [Verdict(lone, True)], Counter({lone: 3}), against=1)
    assert (found.after.confirmed, found.after.flagged, found.before.flagged) == (0, 3, 0)
