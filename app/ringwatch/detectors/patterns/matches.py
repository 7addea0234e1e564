"""From the rows that a template returns to findings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from jinja2 import StrictUndefined, TemplateError
from jinja2.sandbox import SandboxedEnvironment

from ringwatch.detectors import wording
from ringwatch.detectors.manifest import Template
from ringwatch.domain.errors import InvalidInputError
from ringwatch.domain.finding import Finding, strength
from ringwatch.domain.times import duration_in_words
from ringwatch.graph import transactions
from ringwatch.graph.client import Graph, Row

MOST_PAYMENTS_SHOWN = 200

SENTENCES = SandboxedEnvironment(undefined=StrictUndefined)
SENTENCES.filters.update(
    money=wording.money, total=wording.total, when=wording.when, names=wording.names, duration=duration_in_words
)


@dataclass
class Ring:
    """The matches of one centre or, where the template names none, of one set of customers."""

    strongest: Row
    payments: set[str] = field(default_factory=set)
    customers: set[str] = field(default_factory=set)


Rings = dict[frozenset[str] | tuple[str, ...], Ring]


def gather(rings: Rings, row: Row) -> None:
    _check(row)
    ring = rings.setdefault(tuple(row.get("centre") or ()) or frozenset(row["customers"]), Ring(row))
    ring.customers.update(row["customers"])
    ring.payments.update(row["transactions"], row.get("related") or ())
    if strength(row["score"], row["transactions"]) > strength(ring.strongest["score"], ring.strongest["transactions"]):
        ring.strongest = row


class Describer:
    def __init__(self, template: Template) -> None:
        self._folder = template.folder
        try:
            self._summary = SENTENCES.from_string(template.manifest.summary or "")
        except TemplateError as error:
            raise InvalidInputError(f"{self._folder}: the summary cannot be read: {error}") from None

    def findings(self, graph: Graph, rings: Iterable[Ring], params: Mapping[str, Any]) -> list[Finding]:
        rings = list(rings)
        ids = {id_ for ring in rings for id_ in ring.strongest["transactions"]}
        stored = graph.reading(lambda tx: transactions.by_id(tx, ids)) if ids else {}
        if unknown := ids - stored.keys():
            raise InvalidInputError(f"{self._folder}: `transactions` holds {min(unknown)!r}, which is no payment's id")
        findings = []
        for ring in rings:
            row = ring.strongest
            customers, facts = tuple(dict.fromkeys(row["customers"])), row.get("facts") or {}
            payments = [stored[id_] for id_ in row["transactions"]]
            evidence = {**facts, "payments": [payment.to_json() for payment in payments[:MOST_PAYMENTS_SHOWN]]}
            if len(payments) > MOST_PAYMENTS_SHOWN:
                evidence["payments_not_shown"] = len(payments) - MOST_PAYMENTS_SHOWN
            try:
                words = self._summary.render(customers=customers, payments=payments, facts=facts, params=params)
            except TemplateError as error:
                raise InvalidInputError(f"{self._folder}: the summary cannot be filled in: {error}") from None
            match, centre = tuple(row["transactions"]), tuple(row.get("centre") or ())
            related = frozenset(ring.payments).difference(match)
            customers += tuple(sorted(ring.customers.difference(customers)))
            summary = " ".join(words.split())
            findings.append(Finding(customers, match, row["score"], summary, evidence, related, centre=centre))
        return findings


def _check(row: Row) -> None:
    for column in ("customers", "transactions", *(["centre"] if row.get("centre") is not None else [])):
        ids = row.get(column)
        if not (isinstance(ids, list) and ids and all(isinstance(id_, str) for id_ in ids)):
            raise InvalidInputError(f"the template must return `{column}`, a list of ids")
    score = row.get("score")
    if not (isinstance(score, int | float) and 0 <= score <= 1):
        raise InvalidInputError(f"the template must return `score`, a number from 0 to 1, and returned {score!r}")
