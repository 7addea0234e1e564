"""Three syndicates and two honest circles, among the customers of the demo's marketplace."""

import numpy as np

from ringwatch.domain.times import DAY
from ringwatch.domain.transaction import Transaction
from ringwatch.graph import seeds
from ringwatch.graph.client import Graph
from ringwatch.ingest.batch import batch_of
from ringwatch.ingest.writer import write
from ringwatch.synthetic.marketplace import CURRENCY, PAYMENTS_PER_CUSTOMER, START, Marketplace
from ringwatch.synthetic.planting import Cast
from ringwatch.synthetic.population import populate
from ringwatch.synthetic.syndicates import GROUPS


def stage(graph: Graph) -> None:
    rng = np.random.default_rng(1)
    population = populate(rng, round(Marketplace.payments / PAYMENTS_PER_CUSTOMER), wages_per_day=0)
    for shape in GROUPS:
        payments = [
            Transaction(
                id=f"{shape.name}-{number}",
                time=START + 20 * DAY + payment.time,
                sender=population.names[payment.sender],
                receiver=population.names[payment.receiver],
                amount=f"{payment.cents // 100}.{payment.cents % 100:02}",
                currency=CURRENCY,
                type=payment.type,
                product=None if payment.product is None else f"sku-{payment.product:05}",
            )
            for number, payment in enumerate(shape.make(Cast(rng, population)), start=1)
        ]
        write(graph, batch_of(payments))
        if shape.name == "mule_herd":
            mule = payments[0].receiver
    graph.writing(lambda tx: seeds.mark(tx, [mule]))
