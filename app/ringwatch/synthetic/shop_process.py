"""Orders in an online shop that takes bank transfers and cash on delivery, as Huda et al. describe one."""

import random
from collections.abc import Callable

from ringwatch.domain.events import Event, Trace
from ringwatch.domain.times import MINUTE, SECOND

PROCESS = "shop"

# Minutes: the usual wait before each activity, and the usual time that it takes.
_USUAL = {
    "View items": (0, 6),
    "Select item": (2, 2),
    "Choose payment method": (1, 1),
    "Enter identity": (1, 4),
    "Pay by m-banking": (20, 3),
    "Pay by ATM": (90, 5),
    "Bank confirms payment": (10, 2),
    "Confirm cash on delivery": (30, 4),
    "Pack goods": (120, 15),
    "Print label": (120, 2),
    "Ship goods": (180, 1500),
    "Collect cash": (2, 3),
    "Send receipt note": (30, 2),
    "Return goods": (1400, 20),
    "Refund": (600, 5),
}

Plan = list[tuple[str, float, float]]
"""Each step's activity, wait and duration."""


def _without(*skipped: str) -> Callable[[Plan], Plan]:
    return lambda plan: [step for step in plan if step[0] not in skipped]


def _packed_first(plan: Plan) -> Plan:
    """Packed and labelled before the buyer has given a name or paid."""
    early = [step for step in plan if step[0] in ("Pack goods", "Print label")]
    return [*plan[:3], *early, *(step for step in plan[3:] if step not in early)]


FRAUDS: dict[str, Callable[[Plan], Plan]] = {
    "unconfirmed": _without("Bank confirms payment", "Confirm cash on delivery"),
    "nothing shipped": _without("Pack goods", "Print label", "Ship goods"),
    "anonymous and scripted": lambda plan: [
        (name, wait, taken / 30 if place < 3 else taken)
        for place, (name, wait, taken) in enumerate(_without("Enter identity")(plan))
    ],
    "packed before paid": _packed_first,
}
SLIPS: dict[str, Callable[[Plan], Plan]] = {
    "slow packing": lambda plan: [
        (name, wait, taken * (8 if name == "Pack goods" else 1)) for name, wait, taken in plan
    ],
    "late shipping": lambda plan: [
        (name, wait * (12 if name == "Ship goods" else 1), taken) for name, wait, taken in plan
    ],
}


def order(rng: random.Random, id_: str, paid: int, twist: str | None = None) -> Trace:
    """One finished order that is paid or confirmed at about `paid`. `twist` is a key of FRAUDS or SLIPS."""
    cash = rng.random() < 0.3
    transfer = [rng.choice(["Pay by m-banking", "Pay by ATM"]), "Bank confirms payment"]
    activities = [
        *["View items", "Select item", "Choose payment method", "Enter identity"],
        *(["Confirm cash on delivery"] if cash else transfer),
        *rng.sample(["Pack goods", "Print label"], 2),
        "Ship goods",
        *["Collect cash"] * cash,
        *(["Return goods", "Refund"] if rng.random() < 0.04 else ["Send receipt note"]),
    ]
    plan = [(name, _USUAL[name][0] * _factor(rng), _USUAL[name][1] * _factor(rng)) for name in activities]
    if twist:
        plan = (FRAUDS | SLIPS)[twist](plan)
    clock, events = paid - _micros(sum(wait + taken for _, wait, taken in plan[:5])), []
    for activity, wait, taken in plan:
        start = clock + _micros(wait)
        clock = start + _micros(taken)
        events.append(Event(activity, time=clock, start=start))
    return Trace(id_, events)


def _factor(rng: random.Random) -> float:
    return rng.uniform(0.7, 1.4)


def _micros(minutes: float) -> int:
    return round(minutes * MINUTE / SECOND) * SECOND
