"""Time and memory of the cash-out detector on the handbook file, from a tenth of its days to all of them.

    python -m benchmarks.cashout DATA [--shares 0.1 0.3 1]

The peer is the floor for any method that runs outside the database: reading the same payments out of it once.
"""

import argparse
from pathlib import Path

from benchmarks.cashout_support import DETECTOR, HANDBOOK_DAYS, with_handbook
from benchmarks.support import measured, table
from ringwatch.detectors.base import Search
from ringwatch.detectors.cashout import payments
from ringwatch.domain.errors import RingwatchError
from ringwatch.domain.scope import Period
from ringwatch.domain.times import iso
from ringwatch.sweeps.context import Context
from ringwatch.sweeps.request import SweepRequest
from ringwatch.sweeps.runner import sweep_now


def run(context: Context, share: float) -> list[str]:
    start, last = HANDBOOK_DAYS
    end = start + int(share * (last - start))
    request = SweepRequest.model_validate({"detectors": [DETECTOR], "from": iso(start), "to": iso(end)})
    with measured() as whole:
        sweep = sweep_now(context, request)
    if sweep.status != "completed":
        raise RingwatchError(f"the sweep is {sweep.status}: {sweep.coverage}")
    with measured() as reading:
        count = payments.read(Search(context.graph, Period(), {}), start, end).height
    return [
        f"{count:,}",
        f"{whole.seconds:.1f}",
        f"{whole.seconds / count * 1e6:.0f}",
        f"{whole.seconds / reading.seconds:.1f}",
        f"{whole.peak_mb:,.0f}",
        str(sweep.coverage[DETECTOR].rings),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="The folder that holds cards/handbook.csv.gz.")
    parser.add_argument("--shares", type=float, nargs="+", default=[0.1, 0.3, 1.0])
    arguments = parser.parse_args()
    with with_handbook(arguments.data) as context:
        # Imports and query plans would otherwise count against the smallest size.
        run(context, min(arguments.shares) / 2)
        rows = [run(context, share) for share in arguments.shares]
    table(["Payments", "Seconds", "µs per payment", "Times reading them", "Python, MB", "Groups"], rows)


if __name__ == "__main__":
    main()
