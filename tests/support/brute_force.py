"""The detectors' definitions, written the slow and obvious way in exact arithmetic, and payments to try them on."""

from collections import defaultdict
from fractions import Fraction

from ringwatch.domain.times import DAY, HOUR
from ringwatch.domain.transaction import Transaction
from tests.support.payments import START

# Each price has amounts exactly 20% off it, and a cent beyond.
AMOUNTS = ["100.10", "80.08", "80.07", "120.12", "120.13", "100", "80", "120", "96", "0.35", "0.28", "0.42", "0"]


def random_payments(rng, *, count, customers, days, start=START, prefix=""):
    """Times fall on a coarse grid or a microsecond off it, so that ties and exact bounds are common."""
    names = [f"{prefix}c{number}" for number in range(customers)]
    amounts = rng.choice([AMOUNTS, AMOUNTS[:5], AMOUNTS[-4:]])
    currencies = rng.choice([[None], ["EUR"], ["EUR", "EUR", "EUR", "USD", None]])
    return [
        Transaction(
            id=f"{prefix}t{number}",
            time=start + rng.randrange(days * DAY // (12 * HOUR) + 1) * 12 * HOUR + rng.choice([0, 0, 0, 0, 1, -1]),
            sender=rng.choice(names),
            receiver=rng.choice(names),
            amount=rng.choice(amounts),
            currency=rng.choice(currencies),
            type=rng.choice(["purchase", "purchase", "transfer", "transfer", "refund", "topup"]),
        )
        for number in range(count)
    ]


def refund_cycles(payments, *, window=3 * DAY, tolerance="0.2", max_hops=3, include_refunds=False):
    found = defaultdict(set)

    def extend(purchase, hops, chain):
        customers = [purchase.sender] + [each.receiver for each in chain]
        for hop in hops:
            if hop.sender == chain[-1].receiver and hop.time >= chain[-1].time:
                if hop.receiver == purchase.sender:
                    found[frozenset(customers)].update(each.id for each in [*chain, hop])
                elif hop.receiver not in customers and len(chain) < max_hops:
                    extend(purchase, hops, [*chain, hop])

    def fits(hop, purchase):
        price = Fraction(purchase.amount)
        return (
            purchase.time <= hop.time <= purchase.time + window
            and (include_refunds or hop.type != "refund")
            and (
                tolerance == "none"
                or (
                    hop.currency == purchase.currency
                    and abs(Fraction(hop.amount) - price) <= price * Fraction(tolerance)
                )
            )
        )

    for purchase in payments:
        if purchase.type == "purchase" and purchase.sender != purchase.receiver:
            extend(purchase, [hop for hop in payments if fits(hop, purchase)], [purchase])
    return dict(found)


def transfer_bursts(payments, *, window=DAY, min_count=6, min_total="0"):
    found = defaultdict(set)
    for first in payments:
        inside = [
            each
            for each in payments
            if (each.sender, each.receiver) == (first.sender, first.receiver) and 0 <= each.time - first.time <= window
        ]
        totals = defaultdict(Fraction)
        for each in inside:
            totals[each.currency] += Fraction(each.amount)
        if first.sender != first.receiver and len(inside) >= min_count and max(totals.values()) >= Fraction(min_total):
            found[frozenset([first.sender, first.receiver])].update(each.id for each in inside)
    return dict(found)


def traced(payments, seeds, *, upstream, max_hops):
    """The fewest hops to each customer, by trying every chain of payments."""
    steps = [(p.receiver, p.sender, -p.time) if upstream else (p.sender, p.receiver, p.time) for p in payments]
    fewest = {}

    def walk(path, clock):
        for origin, target, time in steps:
            if origin == path[-1] and time >= clock and target not in path:
                fewest[target] = min(fewest.get(target, max_hops), len(path))
                if len(path) < max_hops:
                    walk([*path, target], time)

    for seed in seeds:
        walk([seed], float("-inf"))
    return {customer: hops for customer, hops in fewest.items() if customer not in seeds}
