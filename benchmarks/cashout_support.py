"""What the cash-out benchmarks share: a database of their own, and the public card files."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ringwatch.cli.connect import connect
from ringwatch.domain.times import parse_bound
from ringwatch.settings import Settings, read
from ringwatch.sweeps.context import Context

DETECTOR = "cash_out_group"
HANDBOOK = "cards/handbook.csv.gz"
HANDBOOK_DAYS = parse_bound("2018-04-01"), parse_bound("2018-06-30", end=True)
# Cards and terminals are numbered apart in that file, and the numbers overlap.
HANDBOOK_MAP = ("time=TX_DATETIME", "sender=c{CUSTOMER_ID}", "receiver=t{TERMINAL_ID}", "amount=TX_AMOUNT")


def own_home(name: str) -> Settings:
    """RINGWATCH_HOME where that is set, and else a home in the cache folder."""
    settings = read(Settings)
    if "home" not in settings.model_fields_set:
        os.environ["RINGWATCH_HOME"] = str(settings.cache / "benchmarks" / name)
    return read(Settings)


def load(file: Path, mapping: tuple[str, ...]) -> None:
    options = [part for pair in mapping for part in ("--map", pair)]
    # Status 3 says that some rows were rejected, as a few of the real files' are.
    done = subprocess.run([sys.executable, "-m", "ringwatch", "load", file, *options], stdout=sys.stderr, check=False)
    if done.returncode not in (0, 3):
        sys.exit(done.returncode)


@contextmanager
def with_handbook(data: Path | None) -> Iterator[Context]:
    """A database that holds the handbook file, if there is a folder to take it from. It is kept for the next run."""
    settings = own_home("cash-out")
    with connect(settings, stop_after=True) as graph:
        wanted = data is not None and graph.read("ledger/count_stored")[0]["count"] == 0
        if not wanted:
            yield Context.of(settings, graph)
            return
    load((data or Path()) / HANDBOOK, HANDBOOK_MAP)
    with connect(settings, stop_after=True) as graph:
        yield Context.of(settings, graph)
