"""Carries a sweep from its record to its outcome."""

import json
import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from ringwatch.detectors.catalog import Catalog
from ringwatch.domain.errors import RingwatchError
from ringwatch.domain.times import now
from ringwatch.graph.client import Tx
from ringwatch.sweeps import notices, parameter_sets, records
from ringwatch.sweeps.context import Context
from ringwatch.sweeps.job import run_job
from ringwatch.sweeps.records import Account, Outcome, Sweep, Trigger
from ringwatch.sweeps.request import SweepRequest, jobs, period

RENEW_SECONDS = 2.0

Progress = Callable[[str, str, float | None], None]
"""Takes a detector's name, its current step, and the share of its work that is done."""


def check(catalog: Catalog, request: SweepRequest) -> None:
    """Refuse a wrong request before anything is recorded."""
    jobs(catalog, request)
    period(request.start, request.end)


def submit(context: Context, request: SweepRequest, trigger: Trigger, by: str | None = None) -> Sweep:
    """Queue a sweep for whichever service process is free."""
    check(context.catalog, request)
    parameter_sets.check(context, request)
    return context.graph.writing(lambda tx: records.create(tx, request, trigger, by))


def sweep_now(context: Context, request: SweepRequest, progress: Progress | None = None) -> Sweep:
    """Run a sweep in this process."""
    check(context.catalog, request)
    parameter_sets.check(context, request)
    run = _Run(context, progress)

    def begin(tx: Tx) -> Sweep:
        sweep = records.create(tx, request, "command")
        records.claim(tx, sweep.id, run.worker)
        return sweep

    return run.carry_out(context.graph.writing(begin))


def run_waiting(context: Context) -> None:
    """Run queued sweeps, and those whose worker died, until none is left."""
    while ids := records.waiting(context.graph):
        for id_ in ids:
            run = _Run(context, None)
            if sweep := context.graph.writing(partial(records.claim, id_=id_, worker=run.worker)):
                run.carry_out(sweep)


class _Run:
    def __init__(self, context: Context, progress: Progress | None) -> None:
        self.worker = secrets.token_hex(8)
        self._context = context
        self._progress = progress
        self._step: str | None = None
        self._accounts: dict[str, Account] = {}

    def carry_out(self, sweep: Sweep) -> Sweep:
        error: str | None = "the sweep was interrupted"
        try:
            with self._lease(sweep.id):
                scope = period(sweep.request.start, sweep.request.end)
                for job in jobs(self._context.catalog, sweep.request):
                    report = partial(self._report, job.detector.name)
                    report("starting", None)
                    self._accounts[job.detector.name] = run_job(self._context, job, scope, report)
            error = None
        except RingwatchError as fault:
            # A schedule can outlive the template or the parameter that it names.
            error = str(fault)
        finally:
            status = "failed" if error else _outcome([account.status for account in self._accounts.values()])
            self._save(sweep.id, status=status, error=error, finished=now(), progress=None)
        return records.get(self._context.graph, sweep.id)

    def _report(self, detector: str, step: str, share: float | None) -> None:
        self._step = f"{detector}: {step}" + ("" if share is None else f", {share:.0%}")
        if self._progress:
            self._progress(detector, step, share)

    def _save(self, id_: str, **properties: Any) -> None:
        accounts = dict(self._accounts)
        properties |= {
            "coverage": json.dumps({name: account.model_dump() for name, account in accounts.items()}),
            "new_alerts": sum(account.new_alerts for account in accounts.values()),
            "updated_alerts": sum(account.updated_alerts for account in accounts.values()),
        }

        def save(tx: Tx) -> None:
            if records.update(tx, id_, self.worker, properties) and "status" in properties:
                notices.sweep_ended(tx, id_)

        self._context.graph.writing(save)

    @contextmanager
    def _lease(self, id_: str) -> Iterator[None]:
        done = threading.Event()

        def renew() -> None:
            while not done.wait(RENEW_SECONDS):
                with suppress(RingwatchError):
                    self._save(id_, progress=self._step)

        thread = threading.Thread(target=renew, name=f"lease-{id_}", daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()


def _outcome(parts: list[Outcome]) -> Outcome:
    return parts[0] if len(set(parts)) == 1 else "incomplete"
