"""Follows money in time order, one hop per query, with one frontier entry per customer.

Downstream, all that matters about a customer is how early the money can have come. Someone reached again by a longer
but earlier path is followed again, for the payments between the two times alone, so no payment is read twice.
Upstream is the same with the clock reversed.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ringwatch.detectors.expansion.results import Expansion, Question, Reached
from ringwatch.domain.errors import CutShortError
from ringwatch.graph.client import Row

MOST_REACHED = 500_000
ENTRIES_PER_QUERY = 2_000


@dataclass(slots=True)
class _Visit:
    customer: str
    clock: int
    """The time of arrival; negated upstream, so that lower is always better."""
    share: float
    payment: str = ""
    previous: "_Visit | None" = None


def trace(question: Question) -> Expansion:
    sign = -1 if question.params["mode"] == "upstream" else 1
    opening, closing = sorted((sign * question.start, sign * question.end))
    frontier = {seed: _Visit(seed, opening, 1.0) for seed in question.seeds}
    followed_from: dict[str, int] = {}
    found: dict[str, tuple[int, _Visit]] = {}
    goes_further, cut_short = False, None
    seeds = set(question.seeds)
    try:
        # The last round only looks whether there is more.
        for hops in range(1, question.params["max_hops"] + 2):
            entries = []
            for customer, visit in frontier.items():
                start, end = sorted((sign * visit.clock, sign * (followed_from.get(customer, closing + 1) - 1)))
                entries.append({"customer": customer, "from": start, "to": end})
                followed_from[customer] = visit.clock
            reached = _advance(frontier, _payments(question, entries), sign)
            frontier = {
                name: each for name, each in reached.items() if each.clock < followed_from.get(name, closing + 1)
            }
            new = frontier.keys() - found.keys() - seeds
            if hops > question.params["max_hops"]:
                goes_further = bool(frontier)
                break
            found.update((customer, (hops, frontier[customer])) for customer in new)
            if len(found) > MOST_REACHED:
                raise CutShortError(f"it reached over {MOST_REACHED:,} customers")
    except CutShortError as error:
        cut_short = f"the trace stopped at hop {hops}: {error}"
    ranked = sorted(found.values(), key=lambda each: (-min(each[1].share, 1), each[0], each[1].customer))
    items = [_result(hops, visit) for hops, visit in ranked[: question.limit]]
    return Expansion(items=items, total=len(found), goes_further=goes_further, cut_short=cut_short)


def _payments(question: Question, entries: list[Row]) -> Iterator[list[Row]]:
    """For each customer, their counterparties by currency."""
    text = question.cypher("upstream.cypher" if question.params["mode"] == "upstream" else "cypher")
    for at in range(0, len(entries), ENTRIES_PER_QUERY):
        params = {**question.params, "frontier": entries[at : at + ENTRIES_PER_QUERY]}
        by_customer = defaultdict(list)
        for row in question.graph.stream(text, params, timeout=question.timeout):
            by_customer[row["customer"]].append(row)
        yield from by_customer.values()


def _advance(frontier: dict[str, _Visit], payments: Iterator[list[Row]], sign: int) -> dict[str, _Visit]:
    reached: dict[str, _Visit] = {}
    for rows in payments:
        origin = frontier[rows[0]["customer"]]
        for row, part in zip(rows, _shares(rows), strict=True):
            visit = _Visit(row["reached"], sign * row["time"], origin.share * part, row["payment"], origin)
            if rival := reached.get(visit.customer):
                share = visit.share + rival.share
                visit = min(visit, rival, key=lambda each: (each.clock, each.payment))
                visit.share = share
            reached[visit.customer] = visit
    return reached


def _shares(rows: list[Row]) -> list[float]:
    """Each row's part of one customer's money. Currencies cannot be added, so they weigh by their count of payments."""
    counts: Counter[str | None] = Counter()
    totals: dict[str | None, float] = defaultdict(float)
    for row in rows:
        counts[row["currency"]] += row["count"]
        totals[row["currency"]] += row["total"]
    payments = counts.total()
    return [counts[row["currency"]] / payments * row["total"] / (totals[row["currency"]] or 1) for row in rows]


def _result(hops: int, last: _Visit) -> Reached:
    visits = [last]
    while visits[0].previous:
        visits.insert(0, visits[0].previous)
    return Reached(
        customer=last.customer,
        score=float(f"{min(last.share, 1):.4g}"),
        hops=hops,
        path=[visit.customer for visit in visits],
        transactions=[visit.payment for visit in visits[1:]],
    )
