"""What the benchmarks share: a database of generated payments, a clock, and a memory gauge."""

import os
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import polars as pl
import psutil

from ringwatch.cli.connect import connect
from ringwatch.domain.errors import ConflictError, RingwatchError
from ringwatch.graph.client import Graph, query
from ringwatch.ingest.writer import write
from ringwatch.settings import Settings, read
from ringwatch.sweeps.context import Context
from ringwatch.sweeps.records import Account
from ringwatch.sweeps.request import SweepRequest
from ringwatch.sweeps.runner import sweep_now
from ringwatch.synthetic.marketplace import Marketplace

PAPER_SIZE = 2_021_750


@dataclass
class Measured:
    seconds: float = 0.0
    peak_mb: float = 0.0
    """This process's resident memory, sampled."""


@contextmanager
def measured() -> Iterator[Measured]:
    result, done, process = Measured(), threading.Event(), psutil.Process()

    def watch() -> None:
        while True:
            result.peak_mb = max(result.peak_mb, process.memory_info().rss / 2**20)
            if done.wait(0.02):
                return

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    started = time.perf_counter()
    try:
        yield result
    finally:
        result.seconds = time.perf_counter() - started
        done.set()
        watcher.join()


@contextmanager
def prepared(payments: int) -> Iterator[Context]:
    """A database with the marketplace of this size, loaded on first use and kept for the next run.

    It is RINGWATCH_HOME where that is set, and else a home of the benchmarks' own in the cache folder.
    """
    settings = read(Settings)
    if "home" not in settings.model_fields_set:
        os.environ["RINGWATCH_HOME"] = str(settings.cache / "benchmarks" / str(payments))
        settings = read(Settings)
    with connect(settings, stop_after=True) as graph:
        stored = graph.read("ledger/count_stored")[0]["count"]
        if stored == 0:
            for batch in pl.concat(Marketplace(payments).frames()).iter_slices(10_000):
                write(graph, batch)
        elif not payments <= stored < 1.2 * payments + 150_000:
            raise ConflictError(f"{settings.home} holds {stored:,} payments, not {payments:,}: use an empty home")
        yield Context.of(settings, graph)


def forget_alerts(graph: Graph) -> None:
    with graph.session() as session:
        session.run(query("benchmarks/forget_alerts")).consume()


def full_sweep(context: Context, detector: str) -> Account:
    """Sweep what the detector has not yet seen, and refuse to time a search that was cut short."""
    sweep = sweep_now(context, SweepRequest(detectors=[detector]))
    if sweep.status != "completed":
        raise RingwatchError(f"the sweep is {sweep.status}: {sweep.coverage}")
    if reason := sweep.coverage[detector].searched.get("sieve_not_used"):
        print(f"{detector} ran without its sieve: {reason}", flush=True)
    return sweep.coverage[detector]


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, ready for docs/benchmarks.md."""
    for row in (headings, ["---"] * len(headings), *rows):
        print(f"| {' | '.join(map(str, row))} |")
    print(flush=True)
