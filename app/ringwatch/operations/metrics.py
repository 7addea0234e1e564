"""Prometheus metrics. They are read from the database, so every service process gives the same ones."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric, SummaryMetricFamily
from prometheus_client.registry import Collector

from ringwatch.domain.errors import UnavailableError
from ringwatch.domain.times import MINUTE, now
from ringwatch.graph.client import Graph, Row
from ringwatch.sweeps import records
from ringwatch.sweeps.records import Account, Sweep

OVERDUE_AFTER = MINUTE
RECENT_SWEEPS = 100


def state(graph: Graph) -> Row:
    return graph.read("operations/state", overdue_before=now() - OVERDUE_AFTER)[0]


def latest_runs(graph: Graph) -> dict[str, tuple[datetime, Account]]:
    """Each detector's last run among the recent sweeps, with the time that its sweep ended."""
    recent: list[Sweep] = records.page(graph, limit=RECENT_SWEEPS, cursor=None).items
    return {
        name: (sweep.finished, account)
        for sweep in reversed(recent)
        if sweep.finished
        for name, account in sweep.coverage.items()
    }


class Metrics(Collector):
    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def collect(self) -> Iterator[Metric]:
        try:
            self._graph.ping()
            found = [*_of_state(state(self._graph)), *_of_runs(latest_runs(self._graph))]
        except UnavailableError:
            found = []
        yield GaugeMetricFamily("ringwatch_database_up", "Whether Neo4j answers.", value=bool(found))
        yield from found


def _of_state(found: Row) -> Iterator[Metric]:
    yield CounterMetricFamily("ringwatch_payments_received", "Payments ever stored.", value=found["received"])
    yield GaugeMetricFamily("ringwatch_payments", "Payments held now.", value=found["payments"])
    yield GaugeMetricFamily("ringwatch_customers", "Customers held now.", value=found["customers"])
    yield GaugeMetricFamily("ringwatch_schedules_overdue", "Schedules over a minute late.", value=found["overdue"])

    alerts = GaugeMetricFamily("ringwatch_alerts", "Alerts.", labels=["detector", "status"])
    for detector, status, count in found["alerts"]:
        alerts.add_metric([detector, status], count)
    yield alerts

    ended = SummaryMetricFamily("ringwatch_sweep_seconds", "Time taken by ended sweeps.", labels=["status"])
    unended = GaugeMetricFamily("ringwatch_sweeps", "Sweeps that have not ended.", labels=["status"])
    sweeps = {status: (count, seconds) for status, count, seconds in found["sweeps"]}
    for status in ("completed", "incomplete", "failed"):
        ended.add_metric([status], *sweeps.get(status, (0, 0)))
    for status in ("queued", "running", "abandoned"):
        unended.add_metric([status], sweeps.get(status, (0, 0))[0])
    yield from (ended, unended)

    depths = Counter({(kind, state): 0 for kind in ("webhook", "kafka") for state in ("waiting", "failed")})
    for kind, waiting, failed in found["outbox"]:
        depths.update({(kind, "waiting"): waiting, (kind, "failed"): failed})
    outbox = GaugeMetricFamily("ringwatch_outbox_events", "Events not yet delivered.", labels=["kind", "state"])
    for labels, depth in depths.items():
        outbox.add_metric(labels, depth)
    yield outbox


def _of_runs(runs: dict[str, tuple[datetime, Account]]) -> Iterator[Metric]:
    seconds, complete, ended = (
        GaugeMetricFamily(f"ringwatch_detector_last_{name}", text, labels=["detector"])
        for name, text in (
            ("seconds", "Time taken by the last run."),
            ("complete", "Whether the last run searched all of its scope."),
            ("timestamp_seconds", "When the last run's sweep ended."),
        )
    )
    for name, (finished, account) in runs.items():
        seconds.add_metric([name], account.seconds)
        complete.add_metric([name], account.status == "completed")
        ended.add_metric([name], finished.timestamp())
    yield from (seconds, complete, ended)
