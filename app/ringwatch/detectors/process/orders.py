"""Reads stored orders back as cases."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ringwatch.domain.events import Case, Event, Trace, assemble
from ringwatch.graph.client import Graph, Row, query

PAGE = 2_000


class Order(NamedTuple):
    process: str
    trace: Trace
    first: int | None
    last: int | None
    flagged: bool | None
    """Whether the latest sweep found it above the threshold. None if no sweep ever has."""

    @property
    def case(self) -> Case:
        return assemble(self.trace)


def pages(graph: Graph, process: str, text: str | None = None, timeout: float | None = None) -> Iterator[list[Order]]:
    """All orders of a process. `text` is the query of the detector's version."""
    text, after = text or query("detectors/process_deviation/v1"), ""
    while page := list(
        map(_order, graph.stream(text, {"process": process, "after": after, "limit": PAGE}, timeout=timeout))
    ):
        yield page
        after = page[-1].trace.id


def cases(graph: Graph, process: str) -> Iterator[Case]:
    return (order.case for page in pages(graph, process) for order in page)


def named(graph: Graph, keys: Sequence[Sequence[str]]) -> list[Order]:
    """The orders with these pairs of a process and an id."""
    return [_order(row) for row in graph.read("process/orders", keys=[list(key) for key in keys])]


def link_payments(graph: Graph) -> None:
    """Join orders to the payments that have arrived after them."""
    while graph.write("process/link_payments", limit=PAGE):
        pass


def _order(row: Row) -> Order:
    node, events = row["order"], [Event(*each) for each in row["events"]]
    trace = Trace(node["id"], events, node["finished"], node.get("customer") or node["payer"], node.get("payment"))
    return Order(node["process"], trace, node.get("first"), node.get("last"), node.get("flagged"))
