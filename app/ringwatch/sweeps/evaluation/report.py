"""Sweeps a database that holds the labelled payments alone, and reports how the alerts compare with the labels."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ringwatch.alerts import queue
from ringwatch.domain.errors import UsageError
from ringwatch.sweeps import why_not
from ringwatch.sweeps.context import Context
from ringwatch.sweeps.evaluation.labels import Case
from ringwatch.sweeps.evaluation.scores import AlertScore, Budget, Judge, Missed, PatternScore
from ringwatch.sweeps.records import Account, Sweep

MISSES_LISTED = 100
MISSES_EXPLAINED = 5


class Report(AlertScore):
    status: str
    payments: int
    patterns: list[PatternScore]
    detectors: dict[str, AlertScore]
    budgets: list[Budget]
    coverage: dict[str, Account]


def in_scope(cases: Sequence[Case], expected: Mapping[str, str], least: Mapping[str, int]) -> list[Case]:
    """The cases that recall is measured on, each tied to the detector that is expected to find it."""
    patterns = sorted({case.pattern for case in cases})
    for name in sorted({*expected, *least} - set(patterns)):
        raise UsageError(f"no case is labelled {name!r}; the labels are: {', '.join(patterns[:30]) or 'none'}")
    return [
        replace(case, detector=expected.get(case.pattern, case.detector))
        for case in cases
        if len(case.customers) >= least.get(case.pattern, 0)
    ]


def judge(
    context: Context, sweep: Sweep, payments: int, cases: Sequence[Case] | None, wanted: Sequence[Case]
) -> Report:
    """All of `cases` make an alert right. Recall is of `wanted`, less those whose detector did not run."""
    scores = Judge(cases, list(queue.every(context.graph, queue.Filter())), payments)
    groups = defaultdict(list)
    for case in wanted:
        if case.detector is None or case.detector in sweep.coverage:
            groups[not case.fraud, case.detector or "", case.pattern].append(case)
    patterns = []
    for _, group in sorted(groups.items()):
        lost = [case for case in group if case.fraud and not scores.finds(case)][:MISSES_LISTED]
        missed = [
            Missed(case=case.name, why=_why(context, sweep, case) if place < MISSES_EXPLAINED else None)
            for place, case in enumerate(lost)
        ]
        patterns.append(scores.pattern(group, missed))
    return Report(
        **dict(scores.alerts()),
        status=sweep.status,
        payments=payments,
        patterns=patterns,
        detectors={name: scores.alerts(name) for name in sweep.coverage},
        budgets=scores.budgets(),
        coverage=sweep.coverage,
    )


def _why(context: Context, sweep: Sweep, case: Case) -> str | None:
    account = sweep.coverage.get(case.detector or "")
    if account is None or account.status == "failed":
        return None
    detector = f"{case.detector}@{account.version}"
    question = why_not.Question(detector=detector, transaction=case.transactions[0], params=account.params)
    try:
        answer = why_not.ask(context, question)
    except UsageError:
        return None
    if not answer.matches:
        return answer.summary
    named = len(case.customers.intersection(answer.customers))
    return f"Its first payment is in a match with {named} of the case's {len(case.customers)} customers."
