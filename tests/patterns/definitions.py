"""The six patterns, written the slow and obvious way in exact arithmetic.

Each takes payments and the template's parameters, and yields (identity, payments) for every match.
"""

from collections import defaultdict
from fractions import Fraction
from functools import partial
from itertools import combinations

from ringwatch.domain.times import DAY

# The dollar has a rate from the third day of the worlds in March 2025, and the rate moves two days later.
RATES = {"EUR": {-(2**40): "1"}, "USD": {20150: "1.25", 20152: "0.8"}}


def worth(payment, reference):
    """The amount in the reference's currency, or None."""
    if payment.currency == reference.currency:
        return Fraction(payment.amount)
    one, other = (
        [Fraction(rate) for day, rate in RATES.get(each.currency, {}).items() if day <= each.time // DAY]
        for each in (payment, reference)
    )
    return Fraction(payment.amount) * one[-1] / other[-1] if one and other else None


def near(payments, reference, tolerance):
    if tolerance is None:
        return True
    values, amount = [worth(each, reference) for each in payments], Fraction(reference.amount)
    return None not in values and abs(sum(values) - amount) <= amount * Fraction(str(tolerance))


def transfers(payments, p, *also):
    types = {"transfer", *also, *(["purchase"] if p["include_purchases"] else [])}
    kept = (each for each in payments if each.type in types and each.sender != each.receiver)
    return sorted(kept, key=lambda each: (each.time, each.id))


def by(payments, side):
    found = defaultdict(list)
    for payment in payments:
        found[getattr(payment, side)].append(payment)
    return found


def split_refunds(payments, p):
    tolerance = None if p["tolerance"] is None else Fraction(str(p["tolerance"]))
    for purchase in payments:
        buyer, seller, price = purchase.sender, purchase.receiver, Fraction(purchase.amount)
        if purchase.type != "purchase" or buyer == seller:
            continue
        later = [
            (each, worth(each, purchase))
            for each in payments
            if 0 <= each.time - purchase.time <= p["window"] and (p["include_refunds"] or each.type != "refund")
            if each.sender != buyer and (each.receiver == buyer or each.sender == seller)
            if tolerance is None or worth(each, purchase) is not None
        ]
        parts, paid_out = [], set()
        for part, value in later:
            if part.receiver == buyer and (tolerance is None or 0 < value < price):
                sources = [
                    each
                    for each, funded in later
                    if (each.sender, each.receiver) == (seller, part.sender) and each.time <= part.time
                    if tolerance is None or value * (1 - tolerance) <= funded <= price * (1 + tolerance)
                ]
                if sources := [part] if part.sender == seller else sources:
                    parts.append(part)
                    paid_out.update(sources)
        enough = tolerance is None or sum(worth(each, purchase) for each in paid_out) >= price * (1 - tolerance)
        subsets = (subset for size in range(2, len(parts) + 1) for subset in combinations(parts, size))
        if enough and any(near(subset, purchase, tolerance) for subset in subsets):
            yield (buyer, seller), [purchase, *parts, *paid_out]


def transfer_rings(payments, p):
    sent = by(transfers(payments, p), "sender")

    def extend(chain):
        first, visited = chain[0], [each.receiver for each in chain]
        for hop in sent.get(visited[-1], ()):
            if chain[-1].time <= hop.time <= first.time + p["window"] and near([hop], first, p["tolerance"]):
                if hop.receiver == first.sender:
                    if len(chain) + 1 >= p["min_hops"]:
                        yield frozenset([first.sender, *visited]), [*chain, hop]
                elif hop.receiver not in visited and len(chain) + 1 < p["max_hops"]:
                    yield from extend([*chain, hop])

    for first in transfers(payments, p):
        yield from extend([first])


def fans(payments, p, *, middle, rim):
    quarter = -(-p["window"] // 4)
    reach = p["history"] // quarter
    for centre, own in by(transfers(payments, p), middle).items():
        for first in own:
            inside = [each for each in own if 0 <= each.time - first.time <= p["window"]]
            at = first.time // quarter
            others = [*range(at - 3 - reach, at - 3), *range(at + 5, at + 5 + reach)]
            usual = max(
                (len({getattr(each, rim) for each in own if 0 <= each.time // quarter - n < 4}) for n in others),
                default=0,
            )
            if len({getattr(each, rim) for each in inside}) >= max(p["min_count"], p["min_ratio"] * usual):
                yield centre, inside


def scatter_gathers(payments, p):
    sent = by(transfers(payments, p), "sender")
    for source, own in sent.items():
        for first in own:
            routes = defaultdict(list)
            for scatter in own:
                for gather in sent.get(scatter.receiver, ()):
                    if first.time <= scatter.time <= gather.time <= first.time + p["window"]:
                        routes[gather.receiver] += [scatter, gather]
            for sink, legs in routes.items():
                if sink != source and len({each.receiver for each in legs[::2]}) >= p["min_count"]:
                    yield (source, sink), legs


def pass_throughs(payments, p):
    sent = by(transfers(payments, p, "withdrawal"), "sender")

    def ways(receipt):
        outs = [
            each
            for each in sent[receipt.receiver]
            if 0 <= each.time - receipt.time <= p["max_delay"] and each.receiver != receipt.sender
        ]
        options = [[each] for each in outs] + [outs[:count] for count in range(2, min(p["max_parts"], len(outs)) + 1)]
        worthless = p["tolerance"] is not None and not Fraction(receipt.amount)
        return [way for way in options if near(way, receipt, p["tolerance"]) and not worthless]

    for mule, own in by(transfers(payments, p), "receiver").items():
        for last in filter(ways, own):
            inside = [each for each in own if 0 <= last.time - each.time <= p["window"]]
            passes, exits = list(filter(ways, inside)), [way for each in inside for way in ways(each)]
            count = min(len(passes), len({way[-1] for way in exits}))
            if count >= max(p["min_count"], Fraction(str(p["min_share"])) * len(inside)):
                yield mule, passes + [each for way in exits for each in way]


DEFINITIONS = {
    "split_refund": split_refunds,
    "transfer_ring": transfer_rings,
    "fan_in": partial(fans, middle="receiver", rim="sender"),
    "fan_out": partial(fans, middle="sender", rim="receiver"),
    "scatter_gather": scatter_gathers,
    "pass_through": pass_throughs,
}
