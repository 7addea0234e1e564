"""Other ways to find refund cycles, each on the payments that ringwatch has stored."""

from dataclasses import dataclass
from pathlib import Path

import duckdb
import numpy as np
import numpy.typing as npt
import pyarrow as pa

from benchmarks.support import measured
from ringwatch.domain.errors import CutShortError
from ringwatch.domain.times import DAY, SECOND
from ringwatch.graph.client import Graph, query
from ringwatch.graph.ledger import text_key

WINDOW = 3 * DAY

Rings = set[frozenset[int]]
Rows = npt.NDArray[np.void]


@dataclass(frozen=True)
class Run:
    seconds: float
    payments: int
    rings: Rings | None = None
    """None where the work differs, or did not end."""
    stopped: bool = False

    @property
    def rate(self) -> float:
        return self.payments / self.seconds


def joins(rows: Rows, repeats: int) -> Run:
    """The median run on a table that is already loaded, with integers for customers."""
    sql = Path(__file__).with_name("refund_cycles.sql").read_text(encoding="utf-8")
    with duckdb.connect() as connection:
        connection.register("given", pa.table({name: rows[name] for name in rows.dtype.names or ()}))
        connection.execute("CREATE TABLE payments AS SELECT * FROM given")
        times = []
        for _ in range(repeats + 1):
            with measured() as run:
                found = connection.execute(sql, {"window": WINDOW}).fetchall()
            times.append(run.seconds)
    return Run(float(np.median(times[1:])), len(rows), {frozenset(ring) for (ring,) in found})


def cypher(graph: Graph, name: str, start: int, end: int, limit: float) -> Run:
    """One of the queries in cypher/benchmarks, on the purchases of a slice. Planning is not timed."""
    text = query(f"benchmarks/{name}")
    list(graph.stream(text, {"from": 0, "to": 0, "window": WINDOW}))
    rings: Rings | None
    with measured() as run:
        try:
            found = graph.stream(text, {"from": start, "to": end, "window": WINDOW}, timeout=limit)
            rings = {frozenset(map(text_key, row["customers"])) for row in found}
        except CutShortError:
            rings = None
    payments = graph.read("patterns/count", start=start, end=end)[0]["count"]
    return Run(run.seconds, payments, rings, stopped=rings is None)


def snap_ml(rows: Rows, limit: float) -> Run:
    """Streams payments in time order until the time is up. It counts cycles of up to four edges, of any amount."""
    from snapml import GraphFeaturePreprocessor

    rows = rows[np.argsort(rows["time"], kind="stable")]
    _, customers = np.unique(np.concatenate([rows["sender"], rows["receiver"]]), return_inverse=True)
    seconds = (rows["time"] - rows["time"][0]) // SECOND
    edges = np.column_stack([np.arange(len(rows)), *np.split(customers, 2), seconds]).astype(np.float64)
    window = WINDOW // SECOND
    peer = GraphFeaturePreprocessor()
    off = dict.fromkeys(("vertex_stats", "fan", "degree", "scatter-gather", "temp-cycle"), False)
    cycles = {"lc-cycle": True, "lc-cycle_tw": window, "lc-cycle_len": 4, "lc-cycle_bins": [2, 3, 4]}
    peer.set_params({"num_threads": 2, "time_window": window, **off, **cycles})
    spent, done = 0.0, 0
    while done < len(edges) and spent < limit:
        batch = edges[done : done + 2048]
        with measured() as run:
            peer.transform(batch)
        spent, done = spent + run.seconds, done + len(batch)
    return Run(spent, done)
