"""Finds the nearest miss by running the template itself with looser parameters, so the two can never disagree."""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any

from ringwatch.detectors.manifest import Value
from ringwatch.detectors.patterns.conditions import Conditions, sentence
from ringwatch.detectors.patterns.engine import Engine
from ringwatch.domain.errors import CutShortError
from ringwatch.domain.finding import strength
from ringwatch.domain.scope import JustStored
from ringwatch.domain.times import DAY
from ringwatch.domain.transaction import Transaction
from ringwatch.graph import transactions
from ringwatch.graph.client import Graph, Row, query
from ringwatch.graph.rates import Rates

Params = dict[str, Any]


@dataclass(frozen=True)
class Miss:
    condition: str
    """A parameter's name, or `order`."""
    limit: Value
    needed: Value
    message: str


@dataclass(frozen=True)
class Nearest:
    """A match and what it misses. No misses with a match: it fits. No match: nothing comes near."""

    match: Row | None = None
    payments: list[Transaction] = field(default_factory=list)
    misses: list[Miss] = field(default_factory=list)
    distance: float = 0.0


class Inquiry:
    """One question: about `customer` and these payments of theirs or, with no customer, about one payment."""

    def __init__(
        self,
        graph: Graph,
        engine: Engine,
        params: Params,
        payments: Sequence[tuple[str, int]],
        customer: str | None,
        seconds: float,
    ) -> None:
        self.rules = Conditions.of(engine.template, engine.version)
        self.gaps: dict[str, None] = {}
        """Why the search was not whole, in the order met."""
        self._graph, self._engine, self._given, self._customer = graph, engine, params, customer
        self._central = self._met_others = False
        self._declared = engine.template.manifest.params
        self._times = dict(payments)
        self._rates = Rates.stored(graph)
        self._deadline = time.monotonic() + seconds

    def nearest(self) -> Nearest:
        found: list[Nearest] = []
        try:
            if self._times and (rows := self._matches(self._given, list(self._times))):
                return self._described(self._given, rows)
            # A customer's own fan says more than that of a shop where they are one of many.
            self._central = True
            if self._times:
                found.extend(self._misses())
            if not found and self._met_others:
                self._central = False
                found.extend(self._misses())
        except CutShortError as error:
            self.gaps[f"the search for a nearer miss stopped: {error}"] = None
        return min(found, key=lambda each: each.distance, default=Nearest())

    def _misses(self) -> Iterator[Nearest]:
        loosest = {
            name: value
            for name, condition in self.rules.conditions.items()
            if (value := condition.loosest(self._declared[name], self._given[name])) != self._given[name]
        }
        alone: list[Nearest] = []
        for name, value in loosest.items():
            alone += (found := self._tightened({name: value}))
            yield from found
        if not alone:
            found = self._out_of_order() or self._tightened(loosest)
            # Switching a test off comes last: it also lets through amounts that cannot be compared at all.
            if not found and (off := {name: None for name in self.rules.conditions if self._declared[name].optional}):
                found = self._tightened(off) or self._tightened(loosest | off)
            yield from found

    def _matches(self, params: Params, ids: list[str]) -> list[Row]:
        if (left := self._deadline - time.monotonic()) <= 0:
            raise CutShortError("the time ran out")
        times = [self._times[id_] for id_ in ids]
        piece = self._engine.around(JustStored(tuple(ids), min(times), max(times), left), params)
        found = []
        with closing(self._engine.rows(self._graph, piece, params, self._rates, left)) as rows:
            for row in rows:
                if reason := row.get("skipped") or row.get("cut_short"):
                    if params == self._given:
                        self.gaps[f"skipped: {reason}"] = None
                elif self._concerns(row):
                    found.append(row)
        return found

    def _concerns(self, row: Row) -> bool:
        if self._customer is None:
            return not self._times.keys().isdisjoint((*row["transactions"], *(row.get("related") or ())))
        if self._customer not in row["customers"]:
            return False
        aside = self._central and self._customer not in (row.get("centre") or row["customers"])
        self._met_others |= aside
        return not aside

    def _tightened(self, loose: Params) -> list[Nearest]:
        """Bring each loosened parameter back as near to the given value as still matches."""
        params = self._given | loose
        rows = self._matches(params, list(self._times))
        if not rows:
            return []

        def fits(name: str, value: Any) -> bool:
            nonlocal rows, params
            cited = {id_ for row in rows for id_ in (*row["transactions"], *(row.get("related") or ()))}
            ids = [id_ for id_ in self._times if id_ in cited] or list(self._times)
            if closer := self._matches(params | {name: value}, ids):
                rows, params = closer, params | {name: value}
            return bool(closer)

        # With several loosened, first drop those that the match does not need.
        for name in [name for name in loose if len(loose) == 1 or not fits(name, self._given[name])]:
            condition, parameter, failing = self.rules.conditions[name], self._declared[name], self._given[name]
            if params[name] is None and not fits(name, condition.loosest(parameter, failing)):
                continue
            while (middle := condition.between(parameter, failing, params[name])) is not None:
                if not fits(name, middle):
                    failing = middle
        return [self._described(params, rows)]

    def _out_of_order(self) -> list[Nearest]:
        text = self._engine.template.files[self._engine.version].get("why_not.cypher")
        if text is None or self.rules.out_of_order is None:
            return []
        span = sum(self._engine.reach(self._given))
        table = self._rates.parameters(min(self._times.values()) - span, max(self._times.values()) + span)
        values = {**self._given, **table, "ids": list(self._times)}
        left = self._deadline - time.monotonic()
        rows = list(self._graph.stream(query("patterns/payments_by_id") + text, values, timeout=left))
        if not rows:
            return []
        row = min(rows, key=lambda each: (each["facts"]["early"], each["transactions"]))
        near = Nearest(row, self._payments(row))
        return [replace(near, misses=[Miss("order", None, None, self._worded(self.rules.out_of_order, near))])]

    def _described(self, params: Params, rows: list[Row]) -> Nearest:
        row = max(rows, key=lambda each: strength(each["score"], each["transactions"]))
        near, misses, distance = Nearest(row, self._payments(row)), [], 0.0
        for name, condition in self.rules.conditions.items():
            limit, needed, show = self._given[name], params[name], self._declared[name].show
            if needed != limit:
                words = self._worded(condition.message, near, limit=limit, needed=needed)
                misses.append(Miss(name, show(limit), show(needed), words))
                distance += _distance(limit, needed)
        return replace(near, misses=misses, distance=distance)

    def _payments(self, row: Row) -> list[Transaction]:
        stored = self._graph.reading(lambda tx: transactions.by_id(tx, row["transactions"]))
        return [stored[id_] for id_ in row["transactions"]]

    def _worded(self, text: str, near: Nearest, **values: Any) -> str:
        row = near.match or {}
        values |= {"customers": row["customers"], "facts": row.get("facts") or {}, "payments": near.payments}
        return sentence(text, values | {"params": self._given, "gap": self._gap, "percent": _percent})

    def _gap(self, payment: Transaction, reference: Transaction) -> float | None:
        """By what share of `reference` the payment is larger. None where a rate is missing, or the reference is 0."""
        amount, base = float(payment.amount), float(reference.amount)
        if payment.currency != reference.currency:
            one, other = (self._rates.on(each.currency, each.time // DAY) for each in (payment, reference))
            if one is None or other is None:
                return None
            amount, base = amount * one, base * other
        return amount / base - 1 if base else None


def _distance(limit: Any, needed: Any) -> float:
    """From 0 to 1. A switch counts as much as doubling a limit."""
    if needed is None:
        return 1.0
    if isinstance(needed, bool):
        return 0.5
    return float(abs(needed - limit) / max(needed, limit))


def _percent(share: float) -> str:
    return f"{abs(share) * 100:,.1f}".removesuffix(".0") + "%"
