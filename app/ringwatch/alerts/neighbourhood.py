"""Who a customer deals with. The work is bounded whoever they are, and the answer says where it was cut."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from decimal import MAX_PREC, Decimal, localcontext

from pydantic import BaseModel, Field

from ringwatch.access.fields import Moment
from ringwatch.alerts import customers
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.graph.client import Graph, Tx

LATEST_OF_CUSTOMER = 5000
LATEST_OF_NEIGHBOUR = 200

Pair = tuple[str, str]


class Total(BaseModel):
    amount: str
    currency: str | None


class Flow(BaseModel):
    payments: int
    totals: list[Total] = Field(description="One per currency.")
    first_payment: Moment
    last_payment: Moment


class Link(Flow):
    sender: str
    receiver: str


class Party(BaseModel):
    id: str
    merchant: bool
    seed: bool
    alerts: int


class Neighbour(Party):
    hops: int


class Counterparty(Party):
    sent: Flow | None = Field(description="From the customer to this counterparty.")
    received: Flow | None


class Counterparties(Page[Counterparty]):
    cut: bool = Field(description="Whether older payments were left out of the figures.")
    cut_reasons: list[str]


class Neighbourhood(BaseModel):
    customers: list[Neighbour]
    links: list[Link]
    cut: bool = Field(description="Whether there is more within these hops than is shown.")
    cut_reasons: list[str]


class _Tally:
    """The payments from one customer to another."""

    def __init__(self) -> None:
        self.amounts: dict[str | None, list[str]] = {}
        self.times: list[int] = []

    def __len__(self) -> int:
        return sum(map(len, self.amounts.values()))

    def flow(self) -> Flow:
        sums = [total(amounts, currency) for currency, amounts in self.amounts.items()]
        return Flow.model_validate(
            {"payments": len(self), "totals": sums, "first_payment": min(self.times), "last_payment": max(self.times)}
        )


def total(amounts: Iterable[str], currency: str | None) -> Total:
    with localcontext(prec=MAX_PREC):
        return Total(amount=f"{sum(map(Decimal, amounts), Decimal()):f}", currency=currency)


def counterparties(graph: Graph, id_: str, *, limit: int, cursor: str | None) -> Counterparties:
    """Those with the most payments first."""
    after = tuple(read_cursor(cursor, int, str)) if cursor else None

    def read(tx: Tx) -> Counterparties:
        customers.require(tx, id_)
        tallies, reasons = _tallies(tx, [id_], LATEST_OF_CUSTOMER)
        ranked = [place for place in _ranked(tallies, {id_}) if after is None or place > after]
        found = page_of(ranked[: limit + 1], limit, lambda place: place)
        flows = {pair: tally.flow for pair, tally in tallies.items()}
        items = [
            Counterparty(
                **row,
                sent=flows[id_, row["id"]]() if (id_, row["id"]) in flows else None,
                received=flows[row["id"], id_]() if (row["id"], id_) in flows else None,
            )
            for row in tx.run("customers/marks", ids=[other for _, other in found.items])
        ]
        return Counterparties(items=items, next=found.next, cut=bool(reasons), cut_reasons=reasons)

    return graph.reading(read)


def around(graph: Graph, id_: str, *, hops: int, limit: int) -> Neighbourhood:
    """Up to `limit` customers: the nearest, and among those the ones with the most payments."""

    def read(tx: Tx) -> Neighbourhood:
        customers.require(tx, id_)
        distance, frontier = {id_: 0}, [id_]
        tallies: dict[Pair, _Tally] = {}
        reasons = []
        for hop in range(1, hops + 1):
            found, partial = _tallies(tx, frontier, LATEST_OF_CUSTOMER if hop == 1 else LATEST_OF_NEIGHBOUR)
            reasons += partial
            tallies |= {pair: tally for pair, tally in found.items() if len(tally) > len(tallies.get(pair, ()))}
            reached = [other for _, other in _ranked(found, set(distance))]
            frontier = reached[: limit - len(distance)]
            distance |= dict.fromkeys(frontier, hop)
            if left := len(reached) - len(frontier):
                reasons.append(f"the limit of {limit:,} customers leaves out {left:,} at hop {hop}, and all beyond")
                break
        return Neighbourhood(
            customers=[
                Neighbour(**row, hops=distance[row["id"]]) for row in tx.run("customers/marks", ids=list(distance))
            ],
            links=[
                Link(sender=sender, receiver=receiver, **dict(tally.flow()))
                for (sender, receiver), tally in tallies.items()
                if sender in distance and receiver in distance
            ],
            cut=bool(reasons),
            cut_reasons=reasons,
        )

    return graph.reading(read)


def _tallies(tx: Tx, ids: Sequence[str], most: int) -> tuple[dict[Pair, _Tally], list[str]]:
    tallies: dict[Pair, _Tally] = defaultdict(_Tally)
    cut = []
    for row in tx.run("customers/links", ids=list(ids), most=most):
        cut += [row["id"]] if row["cut"] else []
        for sender, receiver, currency, amounts, first, last in row["links"]:
            tally = tallies[sender, receiver]
            # Both ends of a link may be asked, and the busier one may see only part of it.
            tally.amounts[currency] = max(amounts, tally.amounts.get(currency, []), key=len)
            tally.times += [first, last]
    who = ", ".join(cut[:3]) + (f" and {len(cut) - 3:,} more" if len(cut) > 3 else "")
    return dict(tallies), [f"only the latest {most:,} payments each way were read for {who}"] if cut else []


def _ranked(tallies: dict[Pair, _Tally], known: set[str]) -> list[tuple[int, str]]:
    """The customers that are not yet known, each after its negated count of payments, in order."""
    payments = Counter[str]()
    for pair, tally in tallies.items():
        for customer in set(pair) - known:
            payments[customer] += len(tally)
    return sorted((-count, customer) for customer, count in payments.items())
