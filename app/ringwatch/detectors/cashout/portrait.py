"""Describes the groups of one market."""

import re
from typing import Literal

import polars as pl

from ringwatch.detectors.cashout import amounts, evolution
from ringwatch.detectors.cashout.method import Found
from ringwatch.detectors.cashout.model import Card, Group, Merchant, Portrait
from ringwatch.detectors.cashout.payments import Market, by_frequency
from ringwatch.detectors.cashout.ranking import Measures, ranked

MEDIUM, LARGE = 1_000, 10_000
"""Shared turnover, in the market's typical amounts."""

_NON_BANK = re.compile(r"non[\W_]?bank|third[\W_]?party|\bpsp\b|payfac|facilitator|payment institution", re.IGNORECASE)
_BANK = re.compile(r"bank|banco|banque|banca|银行", re.IGNORECASE)


def describe(market: Market, found: list[Found], start: int, end: int) -> list[Group]:
    """Groups without ids, and with the months from `start` to `end` alone."""
    turnover = market.payments.group_by("merchant").agg(pl.col("amount").sum()).sort("merchant")["amount"].to_numpy()
    measures = [
        Measures.of(
            each.payments["card"].to_numpy(),
            each.payments["merchant"].to_numpy(),
            float(turnover[each.block.merchants].sum()),
            float(each.payments["amount"].sum()),
        )
        for each in found
    ]
    groups = []
    for each, measured, (rank, closeness, scale) in zip(found, measures, ranked(measures), strict=True):
        cards = _cards(each)
        shops = each.payments.group_by("merchant", "receiver").agg(pl.col("card").n_unique(), pl.col("amount").sum())
        merchants = [
            Merchant(id=id_, cards=count, shared_turnover=amounts.text(paid), turnover=amounts.text(turnover[place]))
            for place, id_, count, paid in shops.sort("merchant").iter_rows()
        ]
        groups.append(
            Group(
                id="",
                rank=rank,
                closeness=closeness,
                scale=scale,
                currency=market.currency or None,
                shared_turnover=amounts.text(measured.shared_turnover),
                turnover=amounts.text(measured.turnover),
                shared_cards=len(cards),
                seed_cards=sum(bool(card.rules) for card in cards),
                portrait=_portrait(each, measured.shared_turnover / market.typical_amount),
                merchants=merchants,
                cards=cards,
                history=evolution.months(each.payments, start, end),
            )
        )
    return groups


def _cards(found: Found) -> list[Card]:
    rules = dict(found.hits.group_by("card").agg(pl.col("rule").unique().sort()).iter_rows())
    cards = found.payments.group_by("card", "sender").agg(pl.col("receiver").unique().sort(), pl.col("amount").sum())
    return [
        Card(id=id_, rules=rules.get(place, []), merchants=merchants, amount=amounts.text(paid))
        for place, id_, merchants, paid in cards.sort("card").iter_rows()
    ]


def _portrait(found: Found, size: float) -> Portrait:
    modes = by_frequency(found.hits.unique(["card", "rule"])["rule"])
    channels, acquirers = (
        [value for value in by_frequency(found.payments[name]) if value] for name in ("channel", "acquirer")
    )
    return Portrait(
        size="large" if size >= LARGE else "medium" if size >= MEDIUM else "small",
        mode=next(iter(modes), None),
        modes=modes,
        channel=next(iter(channels), None),
        acquirer=next(iter(acquirers), None),
        acquirer_class=acquirer_class(acquirers),
    )


def acquirer_class(names: list[str]) -> Literal["bank", "non_bank", "mixed"] | None:
    """By what the names say. A bare code or brand says nothing."""
    other = any(_NON_BANK.search(name) for name in names)
    bank = any(_BANK.search(name) and not _NON_BANK.search(name) for name in names)
    return "mixed" if bank and other else "bank" if bank else "non_bank" if other else None
