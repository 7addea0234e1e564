"""Recall per pattern, precision per detector, and precision as the queue is worked from the top."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from pydantic import BaseModel, Field

from ringwatch.alerts.model import Alert
from ringwatch.sweeps.evaluation.labels import Case

BUDGETS_PLOTTED = 200


class Missed(BaseModel):
    case: str
    why: str | None = None


class PatternScore(BaseModel):
    pattern: str
    detector: str | None
    fraud: bool = Field(description="False for a look-alike, where whatever is found is a false alarm.")
    cases: int
    found: int = Field(description="One alert names all the case's customers, and cites one of its payments.")
    touched: int = Field(description="Some alert cites one of its payments.")
    recall: float
    missed: list[Missed]


class AlertScore(BaseModel):
    alerts: int
    right: int | None = Field(description="Alerts that cite a payment labelled fraud. Null without labels.")
    precision: float | None
    alerts_per_10000: float


class Budget(BaseModel):
    alerts: int
    precision: float


class Judge:
    """`cases` is None for a file without labels."""

    def __init__(self, cases: Sequence[Case] | None, alerts: Sequence[Alert], payments: int) -> None:
        self._payments, self._labelled = payments, cases is not None
        self._alerts = sorted(alerts, key=lambda alert: (-alert.score, alert.id))
        fraud = {id_ for case in cases or () if case.fraud for id_ in case.transactions}
        self._right = {alert.id for alert in alerts if not fraud.isdisjoint(alert.transactions)}
        self._named = {alert.id: frozenset(alert.customers) for alert in alerts}
        self._citing: dict[str, list[Alert]] = defaultdict(list)
        for alert in alerts:
            for id_ in alert.transactions:
                self._citing[id_].append(alert)

    def finds(self, case: Case) -> bool:
        return any(case.customers <= self._named[alert.id] for alert in self._touching(case))

    def pattern(self, cases: Sequence[Case], missed: list[Missed]) -> PatternScore:
        found, first = sum(map(self.finds, cases)), cases[0]
        return PatternScore(
            pattern=first.pattern,
            detector=first.detector,
            fraud=first.fraud,
            cases=len(cases),
            found=found,
            touched=sum(any(self._touching(case)) for case in cases),
            recall=round(found / len(cases), 4),
            missed=missed,
        )

    def alerts(self, detector: str | None = None) -> AlertScore:
        ids = [alert.id for alert in self._alerts if detector in (None, alert.detector)]
        right = len(self._right.intersection(ids)) if self._labelled else None
        return AlertScore(
            alerts=len(ids),
            right=right,
            precision=round(right / len(ids), 4) if ids and right is not None else None,
            alerts_per_10000=round(10_000 * len(ids) / self._payments, 3),
        )

    def budgets(self) -> list[Budget]:
        rights = list(accumulate(int(alert.id in self._right) for alert in self._alerts)) if self._labelled else []
        sizes = {-(-len(rights) * step // BUDGETS_PLOTTED) for step in range(1, BUDGETS_PLOTTED + 1)} - {0}
        return [Budget(alerts=size, precision=round(rights[size - 1] / size, 4)) for size in sorted(sizes)]

    def _touching(self, case: Case) -> Iterator[Alert]:
        cited = (alert for id_ in case.transactions for alert in self._citing.get(id_, ()))
        return (alert for alert in cited if case.detector in (None, alert.detector))
