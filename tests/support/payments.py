"""Short ways to write payments, store them and sweep them."""

from ringwatch.alerts import queue
from ringwatch.domain.times import parse_bound, parse_duration
from ringwatch.domain.transaction import Transaction
from ringwatch.ingest.batch import batch_of
from ringwatch.ingest.writer import write
from ringwatch.sweeps.request import SweepRequest
from ringwatch.sweeps.runner import sweep_now

START = parse_bound("2025-03-01")


def payment(id_, line):
    """`OFFSET SENDER RECEIVER AMOUNT [TYPE [CURRENCY]]`, the form that a template's examples use."""
    offset, sender, receiver, amount, *rest = line.split()
    time = START + (0 if offset == "0h" else parse_duration(offset))
    return Transaction(id_, time, sender, receiver, amount, **dict(zip(("type", "currency"), rest, strict=False)))


def store(graph, payments):
    return write(graph, batch_of(payments))


def pay(graph, *lines, prefix="t"):
    """Store payments with the ids t1, t2, ..."""
    return store(graph, [payment(f"{prefix}{number}", line) for number, line in enumerate(lines, start=1)])


def sweep(context, detector, start=None, end=None, **params):
    request = {"detectors": [detector], "params": {detector.partition("@")[0]: params}, "from": start, "to": end}
    return sweep_now(context, SweepRequest.model_validate(request))


def clean_sweep(context, detector, **params):
    """The detector's account of a sweep that must have searched everything."""
    done = sweep(context, detector, **params)
    assert done.status == "completed", done.coverage
    [account] = done.coverage.values()
    assert "sieve_not_used" not in account.searched, account.searched
    return account


def alerts(graph, detector=None):
    return list(queue.every(graph, queue.Filter(detector=detector)))


def rings(graph, detector=None):
    """For each alert's set of customers, its set of payments."""
    found = alerts(graph, detector)
    by_customers = {frozenset(alert.customers): set(alert.transactions) for alert in found}
    assert len(by_customers) == len(found), "one ring has two alerts"
    return by_customers
