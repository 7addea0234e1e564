"""Reading and checking a log, against pm4py: `python -m benchmarks.process_speed LOG.xes --peer PYTHON`.

Both start as fresh processes, read the same file, and align each distinct variant once against the same net.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks.process_quality import PEER, costs
from benchmarks.support import table

RINGWATCH = (sys.executable, "-m", "ringwatch", "process")


class Run(NamedTuple):
    seconds: float
    peak_mb: float
    output: str | None
    """None when the run was stopped at the limit."""


def run(command: Sequence[str | Path], limit: float) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        child = subprocess.Popen(command, stdout=output, stderr=errors)
        (timer := threading.Timer(limit, child.kill)).start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds, child.returncode = time.perf_counter() - began, os.waitstatus_to_exitcode(status)
        timer.cancel()
        output.seek(0)
        errors.seek(0)
        if child.returncode and seconds < limit:
            raise click.ClickException(f"{command[0]} failed: {errors.read()[-2000:]}")
        peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(seconds, peak_mb, None if child.returncode else output.read())


@click.command()
@click.argument("log", type=click.Path(exists=True, path_type=Path))
@click.option("--peer", type=click.Path(exists=True, path_type=Path), required=True, help="A Python that has pm4py.")
@click.option("--net", type=click.Path(exists=True, path_type=Path), help="By default, the one discovered from LOG.")
@click.option("--limit", default=220.0, show_default=True, help="Seconds after which a run is stopped.")
def main(log: Path, peer: Path, net: Path | None, limit: float) -> None:
    with tempfile.TemporaryDirectory() as folder:
        if net is None:
            net = Path(folder, "net.pnml")
            print(f"Discovery: {run([*RINGWATCH, 'discover', log, '--out', net], limit).seconds:.1f} s\n")
        ours = sorted(run([*RINGWATCH, "check", log, "--sop", net, "--json"], limit) for _ in range(3))[1]
        if ours.output is None:
            raise click.ClickException("ringwatch did not finish within the limit")
        theirs = run([peer, "-I", PEER, log, net], limit)
        bound = "over " * (theirs.output is None)
        table(
            ["Read and check", "Seconds", "Peak MB", "Against ringwatch"],
            [
                ["ringwatch, median of 3", f"{ours.seconds:.1f}", f"{ours.peak_mb:.0f}", "1"],
                [
                    "pm4py",
                    f"{bound}{theirs.seconds:.1f}",
                    f"{theirs.peak_mb:.0f}",
                    f"{bound}{theirs.seconds / ours.seconds:.1f}",
                ],
            ],
        )
        if theirs.output:
            answer, own = json.loads(theirs.output.splitlines()[-1]), costs(log, net)
            same = sum(answer["costs"].get(case) == cost for case, cost in own.items())
            print("pm4py {version}: {read:.1f} s to read, {align:.1f} s to align.".format(**answer))
            print(f"{same:,} of {len(own):,} cases have the same optimal cost.")


if __name__ == "__main__":
    main()
