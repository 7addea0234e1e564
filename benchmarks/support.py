"""What the benchmarks share: a database of generated payments, a clock, and a memory gauge."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import polars as pl
import psutil

from ringwatch.cli.connect import connect
from ringwatch.domain.errors import ConflictError
from ringwatch.ingest.writer import write
from ringwatch.settings import Settings, read
from ringwatch.sweeps.context import Context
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
        elif not payments <= stored < 1.2 * payments + 50_000:
            raise ConflictError(f"{settings.home} holds {stored:,} payments, not {payments:,}: use an empty home")
        yield Context.of(settings, graph)
