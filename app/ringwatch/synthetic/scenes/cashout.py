"""A town's card payments, with two cash-out groups."""

from ringwatch.graph.client import Graph
from ringwatch.ingest.writer import write
from ringwatch.synthetic.cashout import plant
from ringwatch.synthetic.cashout_files import as_batch, mixed
from ringwatch.synthetic.cashout_town import town

SEED = 1


def stage(graph: Graph) -> None:
    honest = town(10_000, SEED)
    # A currency of its own keeps the town apart from the other scenes' markets.
    background = as_batch(honest, "town", currency="GBP", channel="terminal", acquirer="Harbour Bank")
    planting = plant(honest, SEED, groups=2, repayments=True, look_alikes=False)
    for batch in mixed(background, planting, "town-planted").iter_slices(10_000):
        write(graph, batch)
