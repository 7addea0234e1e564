"""Networks for the tests of syndicates."""

import json
import random
from itertools import permutations

from ringwatch.detectors.syndicates import reading
from ringwatch.domain.times import DAY, HOUR
from ringwatch.domain.transaction import Transaction
from tests.support.payments import START


def names(prefix, count):
    return [f"{prefix}{number}" for number in range(count)]


def transfers(pairs, prefix="t", day=0):
    """One payment for each pair, two days apart so that they form no pattern."""
    return [
        Transaction(f"{prefix}{number}", START + (day + 2 * number) * DAY, sender, receiver, "10")
        for number, (sender, receiver) in enumerate(pairs)
    ]


def clique(members):
    return list(permutations(members, 2))


def strangers(people, count, seed=1):
    rng = random.Random(seed)
    return [tuple(rng.sample(people, 2)) for _ in range(count)]


def groups(graph):
    """The members of each stored community."""
    found = {}
    for customer in reading.customers(graph):
        found.setdefault(customer.community, set()).add(customer.id)
    return found


def json_lines(result):
    assert result.exit_code == 0, result.output
    return [json.loads(line) for line in result.stdout.splitlines()]


def runners(count=60, others=240):
    """Payments, and each customer's label. Fraud is told only by whom a customer pays: a few busy collectors."""
    rng = random.Random(3)
    bad, good, collectors = names("runner", count), names("person", others), names("collector", 3)
    pairs = strangers(bad + good, (count + others) // 2)
    pairs += [(one, shop) for one in good for shop in rng.sample(names("shop", 100), 3)]
    pairs += [(one, collector) for one in bad for collector in collectors]
    payments = [
        Transaction(f"t{number}", START + rng.randrange(60 * 24) * HOUR, sender, receiver, str(rng.randrange(5, 500)))
        for number, (sender, receiver) in enumerate(pairs)
    ]
    return payments, dict.fromkeys(bad, 1) | dict.fromkeys(good, 0)


def label_file(path, labels, dates=None):
    rows = [f"{id_},{fraud},{(dates or {}).get(id_, '')}" for id_, fraud in labels.items()]
    path.write_text("\n".join(["customer,fraud,date", *rows]))
    return path
