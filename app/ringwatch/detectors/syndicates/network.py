"""The customer graph of a period, as columns. A customer is a position in `Network.ids`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ringwatch.domain.times import DAY
from ringwatch.domain.transaction import TYPES
from ringwatch.graph import ledger
from ringwatch.graph.client import Graph
from ringwatch.graph.rates import Rates

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Network:
    ids: pl.Series
    """In the order of their hashes: it does not depend on how they were loaded, and its head is a fair sample."""
    payments: pl.DataFrame
    """Sorted by sender, receiver and time. `value` is `amount` in the base currency, where a rate is known."""
    start: int = ledger.EARLIEST
    end: int = ledger.LATEST
    own_payments: int = 0
    """How many went from a customer to themselves. They tie nobody, and are left out."""
    unconverted: int = 0
    """How many are summed at face value with payments in another currency."""

    @classmethod
    def read(cls, graph: Graph, start: int = ledger.EARLIEST, end: int = ledger.LATEST) -> Self:
        rows = ledger.rows(graph, start, end) if ledger.head(graph).whole else _rows_from_nodes(graph, start, end)
        # Read after the payments, so that none of their parties is missing.
        [stored] = graph.read("syndicates/customer_ids")
        names = {ledger.text_key(id_): id_ for id_ in stored["ids"]}
        keys = pl.Series(np.concatenate([rows["sender"], rows["receiver"]])).unique().sort().to_numpy()
        keys = keys[[key in names for key in keys.tolist()]]
        rows = rows[np.isin(rows["sender"], keys) & np.isin(rows["receiver"], keys)]
        currencies = _currencies(graph, rows, names)
        frame = pl.DataFrame(
            {
                "sender": np.searchsorted(keys, rows["sender"]),
                "receiver": np.searchsorted(keys, rows["receiver"]),
                **{name: np.ascontiguousarray(rows[name]) for name in ("time", "amount", "currency", "type")},
            }
        ).with_columns(
            pl.col("currency").replace_strict(currencies, return_dtype=pl.Enum(sorted(set(currencies.values())))),
            pl.col("type").replace_strict(dict(enumerate(TYPES)), return_dtype=pl.Enum(TYPES)),
        )
        between = frame.filter(pl.col("sender") != pl.col("receiver"))
        payments, unconverted = _valued(between, Rates.stored(graph))
        ids = pl.Series("id", [names[key] for key in keys.tolist()], pl.String)
        ordered = payments.sort("sender", "receiver", "time", "value")
        return cls(ids, ordered, start, end, frame.height - between.height, unconverted)

    @property
    def size(self) -> int:
        return len(self.ids)

    @cached_property
    def links(self) -> pl.DataFrame:
        """One row per sender and receiver, with the number of `payments` and their `amount`."""
        sender, receiver, value = columns(self.payments, "sender", "receiver", "value")
        _, first, counts = np.unique(sender * self.size + receiver, return_index=True, return_counts=True)
        # Summed here and in this order, since the last digit of a parallel sum varies from run to run.
        amount = np.add.reduceat(value, first)
        return pl.DataFrame(
            {"sender": sender[first], "receiver": receiver[first], "payments": counts, "amount": amount}
        )

    @cached_property
    def ties(self) -> pl.DataFrame:
        """One row per pair, `one` before `other`, with its `payments` and whether they went both ways (`mutual`)."""
        pairs = self.links.group_by(
            one=pl.min_horizontal("sender", "receiver"), other=pl.max_horizontal("sender", "receiver")
        )
        return pairs.agg(pl.col("payments").sum(), mutual=pl.len() == 2).sort("one", "other")

    @cached_property
    def counterparties(self) -> Integers:
        return np.bincount(np.concatenate(columns(self.ties, "one", "other")), minlength=self.size)

    @cached_property
    def merchants(self) -> Flags:
        sellers = self.payments.filter(pl.col("type") == "purchase")["receiver"].to_numpy()
        return np.bincount(sellers, minlength=self.size) > 0

    def positions(self, ids: Sequence[str] | pl.Series) -> Integers:
        """-1 for a customer with no payment in the period."""
        return np.array([self._position.get(id_, -1) for id_ in ids], np.int64)

    @cached_property
    def _position(self) -> dict[str, int]:
        return {id_: position for position, id_ in enumerate(self.ids)}


def columns(frame: pl.DataFrame, *names: str) -> list[NDArray[Any]]:
    return [frame[name].to_numpy() for name in names]


def totals(places: Integers, values: NDArray[Any], size: int) -> Floats:
    """The sum of the values at each place."""
    return np.bincount(places, values, size).astype(np.float64)


def ratio(part: NDArray[Any], whole: NDArray[Any] | float) -> Floats:
    """Zero where there is nothing to divide by."""
    shares: Floats = np.divide(part, whole, out=np.zeros(len(part)), where=np.asarray(whole) != 0)
    return shares


def _rows_from_nodes(graph: Graph, start: int, end: int) -> NDArray[np.void]:
    packed = bytearray()
    for day in ledger.days(graph, start, end, whole=False):
        [found] = graph.read("syndicates/payment_columns", start=max(day.first, start), end=min(day.last, end))
        if found["time"]:
            packed += b"".join(block["rows"] for block in ledger.blocks(pl.DataFrame(found)))
    return np.frombuffer(packed, ledger.ROW)


def _currencies(graph: Graph, rows: NDArray[np.void], names: dict[int, str]) -> dict[int, str]:
    """The ledger has a currency's key alone, so one payment in each is looked up."""
    keys, first = np.unique(rows["currency"], return_index=True)
    samples = [[names[row["sender"]], names[row["receiver"]], int(row["time"])] for row in rows[first]]
    found = {row["currency"] for row in graph.read("syndicates/currencies", samples=samples)}
    return dict.fromkeys(keys.tolist(), "") | {ledger.text_key(currency): currency for currency in found | {""}}


def _valued(payments: pl.DataFrame, rates: Rates) -> tuple[pl.DataFrame, int]:
    dated = payments.with_columns(day=pl.col("time") // DAY)
    days = dated.select("currency", "day").unique()
    known = days.with_columns(rate=pl.Series([rates.on(*row) for row in days.iter_rows()], dtype=pl.Float64))
    rated = dated.join(known, on=["currency", "day"])
    # The commonest currency without a rate is taken for the base currency.
    unrated = rated.filter(pl.col("rate").is_null())["currency"].value_counts()["count"].to_list()
    valued = rated.with_columns(value=pl.col("amount") * pl.col("rate").fill_null(1)).drop("day", "rate")
    return valued, sum(unrated) - max(unrated, default=0)
