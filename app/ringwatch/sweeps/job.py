"""Runs one detector within a sweep: works out what it has yet to see, stores its findings, and accounts for it all."""

import logging
import time
from collections.abc import Callable, Iterator
from typing import Any

from neo4j.exceptions import Neo4jError

from ringwatch.alerts import allow_list, store
from ringwatch.detectors.base import Search
from ringwatch.domain.errors import CutShortError, RingwatchError
from ringwatch.domain.finding import Coverage, Finding
from ringwatch.domain.scope import Arrived, Period
from ringwatch.graph import ledger
from ringwatch.graph.client import Graph
from ringwatch.sweeps import parameter_sets
from ringwatch.sweeps.context import Context
from ringwatch.sweeps.records import Account
from ringwatch.sweeps.request import Job

FINDINGS_PER_WRITE = 500
PAYMENTS_PER_WRITE = 50_000

log = logging.getLogger(__name__)


def run_job(
    context: Context, job: Job, period: Period | None, progress: Callable[[str, float | None], None]
) -> Account:
    graph, started = context.graph, time.monotonic()
    coverage, recorded = Coverage(), store.Recorded()
    scope: Period | Arrived | None = period or Period()
    error = None
    try:
        job = parameter_sets.resolve(graph, job)
        if job.parameter_set:
            coverage.searched["parameter_set"] = job.parameter_set
        # Read before the search, so that whatever arrives during it is left to the next sweep.
        head, inputs = ledger.head(graph), _inputs(graph, job)
        scope = period or _unseen(graph, job, head, inputs)
        if scope is not None:
            search = Search(graph, scope, job.params, context.timeout, coverage, progress)
            keep(graph, job, job.detector.find(search), recorded)
            if period is None and coverage.complete:
                graph.write(
                    "sweeps/advance", key=job.key, detector=job.detector.name, arrival=head.arrivals, inputs=inputs
                )
    except CutShortError as cut:
        coverage.cut(str(cut))
    except RingwatchError as fault:
        error = str(fault)
    except Neo4jError as fault:
        error = f"Neo4j refused a query: {fault.message}"
    except Exception as fault:
        # One detector's fault must not cost the others their turn.
        log.exception("detector %s failed", job.detector.name)
        error = f"{type(fault).__name__}: {fault}"
    coverage.skip(allow_list.SKIPPED, len(recorded.suppressed))
    if recorded.reopened:
        coverage.searched["reopened_alerts"] = len(recorded.reopened)
    origin = job.origin
    fields: dict[str, Any] = {
        "status": "failed" if error else "completed" if coverage.complete else "incomplete",
        "scope": _scope_in_words(scope),
        "seconds": round(time.monotonic() - started, 3),
    }
    return Account(
        version=origin.version,
        template_hash=origin.template_hash,
        params=dict(origin.params),
        error=error,
        rings=len(recorded.found),
        new_alerts=len(recorded.new),
        updated_alerts=len(recorded.changed),
        **vars(coverage),
        **fields,
    )


def keep(graph: Graph, job: Job, findings: Iterator[Finding], recorded: store.Recorded) -> None:
    """Store findings in batches. What was found before a fault is stored too."""
    origin, payments = job.origin, 0
    batch: list[Finding] = []
    try:
        for finding in findings:
            batch.append(finding)
            payments += len(finding.transactions) + len(finding.related)
            if len(batch) >= FINDINGS_PER_WRITE or payments >= PAYMENTS_PER_WRITE:
                full, batch, payments = batch, [], 0
                recorded.add(store.record(graph, origin, full))
    finally:
        recorded.add(store.record(graph, origin, batch))


def _inputs(graph: Graph, job: Job) -> str:
    """When an allow-list entry ends, what it hid lies behind the cursor. A changed fingerprint drops the cursor."""
    lapses = allow_list.lapses(graph, job.detector.name)
    return job.detector.inputs(graph) + (f" after {lapses} lapses" if lapses else "")


def _unseen(graph: Graph, job: Job, head: ledger.Head, inputs: str) -> Period | Arrived | None:
    for cursor in graph.read("sweeps/cursor", key=job.key):
        if head.whole and cursor["inputs"] == inputs and cursor["arrival"] <= head.arrivals:
            return Arrived(cursor["arrival"]) if cursor["arrival"] < head.arrivals else None
    return Period()


def _scope_in_words(scope: Period | Arrived | None) -> str:
    if scope is None:
        return "nothing new"
    if isinstance(scope, Arrived):
        return "new payments"
    return "everything" if scope == Period() else "range"
