"""A small marketplace, with one of its fraudsters already known."""

import polars as pl

from ringwatch.graph import seeds
from ringwatch.graph.client import Graph
from ringwatch.ingest.writer import write
from ringwatch.synthetic.marketplace import Marketplace


def stage(graph: Graph) -> None:
    days = list(Marketplace().by_day())
    for batch in pl.concat(day.payments for day in days).iter_slices(10_000):
        write(graph, batch)
    largest = max((case for day in days for case in day.planted if case.fraud), key=lambda case: len(case.customers))
    graph.writing(lambda tx: seeds.mark(tx, [min(largest.customers)]))
