"""The orders behind some of the marketplace's purchases. Those of its fraud rings stray from the procedure."""

import random
from itertools import cycle

import polars as pl

from ringwatch.access import audit
from ringwatch.detectors.process import versions
from ringwatch.detectors.process.mining.discover import discover
from ringwatch.domain.events import Trace, assemble
from ringwatch.graph.client import Graph
from ringwatch.ingest.events.writer import write
from ringwatch.synthetic import shop_process
from ringwatch.synthetic.marketplace import Marketplace

HONEST_ORDERS, ODD_ORDERS = 400, 12


def stage(graph: Graph) -> None:
    days = list(Marketplace().by_day())
    planted = [id_ for day in days for case in day.planted if case.fraud for id_ in case.transactions]
    purchases = pl.concat(day.payments for day in days).filter(pl.col("type") == "purchase")
    odd = purchases.filter(pl.col("id").is_in(planted)).head(ODD_ORDERS)
    honest = purchases.filter(~pl.col("id").is_in(planted))
    honest = honest.gather_every(max(honest.height // HONEST_ORDERS, 1))
    rng, frauds = random.Random(1), cycle(shop_process.FRAUDS)
    traces: list[Trace] = []
    for id_, time, buyer in pl.concat([odd, honest]).sort("time", "id").select("id", "time", "sender").iter_rows():
        slip = rng.choice(list(shop_process.SLIPS)) if rng.random() < 0.05 else None
        trace = shop_process.order(rng, f"o-{1001 + len(traces)}", time, next(frauds) if id_ in planted else slip)
        trace.customer, trace.payment = buyer, id_
        traces.append(trace)
    write(graph, shop_process.PROCESS, traces)
    if not versions.find(graph, shop_process.PROCESS):
        procedure = discover([assemble(trace) for trace in traces])
        versions.publish(graph, shop_process.PROCESS, procedure, "discovered", audit.SYSTEM)
