"""Amounts, times and names as they read in an alert's summary."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from ringwatch.domain.times import to_datetime
from ringwatch.domain.transaction import Transaction

MOST_NAMES = 5


def money(payment: Transaction) -> str:
    return _amount(Decimal(payment.amount), payment.currency)


def total(payments: Iterable[Transaction]) -> str:
    """One sum per currency."""
    sums: dict[str | None, Decimal] = defaultdict(Decimal)
    for payment in payments:
        sums[payment.currency] += Decimal(payment.amount)
    return names(_amount(amount, currency) for currency, amount in sums.items())


def when(time: int) -> str:
    return to_datetime(time).strftime("%Y-%m-%d at %H:%M UTC")


def names(items: Iterable[str]) -> str:
    listed = list(items)
    if len(listed) > MOST_NAMES + 1:
        listed = [*listed[:MOST_NAMES], f"{len(listed) - MOST_NAMES:,} others"]
    return " and ".join(filter(None, [", ".join(listed[:-1]), *listed[-1:]]))


def _amount(amount: Decimal, currency: str | None) -> str:
    """Long fractions are rounded for the reader; the evidence has every digit."""
    long_fraction = amount >= 1 and len(f"{amount:f}".partition(".")[2]) > 4
    digits = f"{amount:.2f}" if long_fraction else f"{amount:f}"
    return f"{digits} {currency}" if currency else digits
