"""Reads card payments, and leaves out those that say nothing about cash-out: failed, foreign and very small ones."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from ringwatch.detectors.base import Search
from ringwatch.domain.finding import Coverage
from ringwatch.domain.times import DAY
from ringwatch.graph import ledger
from ringwatch.graph.client import query
from ringwatch.graph.rates import Rates

# A file without types or products loads as transfers.
SPENDING = ["purchase", "transfer"]
CREDITS = ["repayment", "topup", "transfer"]
FAILED = r"(?i)fail|declin|denied|reject|refus|cancel|void|revers|error|expired|unsuccess|not.?(approved|authori)"
HOME_SHARE = 2 / 3
"""Other countries count as foreign when one has this share of the payments."""
SMALL = 0.1
"""Of the median amount."""
ROWS_PER_READ = 25_000

_TEXTS = ("id", "sender", "receiver", "type", "currency", "status", "country", "channel", "acquirer")
SCHEMA = pl.Schema({"time": pl.Int64(), "amount": pl.Float64()} | dict.fromkeys(_TEXTS, pl.String()))


@dataclass(frozen=True)
class Market:
    """Payments whose amounts can be compared. An account that both pays and is paid is a card and a merchant apart."""

    payments: pl.DataFrame
    """`SCHEMA`, oldest first, with `row`, and with `card` and `merchant` as positions in the two lists of ids."""
    cards: list[str]
    merchants: list[str]
    currency: str
    filters: Mapping[str, Any]
    """What the rules need in order to see these same payments."""
    credits: pl.DataFrame
    """Money that reached a card."""

    @cached_property
    def typical_amount(self) -> float:
        return float(self.payments.select(pl.col("amount").median()).item())


def read(search: Search, start: int, end: int) -> pl.DataFrame:
    """Spending and credits of an inclusive range."""
    graph, parts = search.graph, [SCHEMA.to_frame()]
    days = ledger.days(graph, start, end, whole=ledger.head(graph).whole)
    for first, last in _slices(days):
        bounds = {"from": max(first, start), "to": min(last, end), "types": [*SPENDING, *CREDITS]}
        [columns] = graph.stream(query("cashout/payments"), bounds, timeout=search.timeout)
        parts.append(pl.DataFrame(columns, schema=SCHEMA))
    return pl.concat(parts)


def _slices(days: list[ledger.Day]) -> Iterator[tuple[int, int]]:
    first, count = None, 0
    for day in days:
        first, count = day.first if first is None else first, count + day.count
        if count >= ROWS_PER_READ or day is days[-1]:
            pieces = max(count // ROWS_PER_READ, 1)
            step = (day.last - first) // pieces + 1
            yield from ((start, min(start + step - 1, day.last)) for start in range(first, day.last + 1, step))
            first, count = None, 0


def markets(stored: pl.DataFrame, rates: Rates, params: Mapping[str, Any], coverage: Coverage) -> Iterator[Market]:
    """One market for all currencies that have a rate, and one for each of the others."""
    if stored.is_empty():
        return
    # One rate for the whole range keeps equal amounts equal.
    last_day = stored.select(pl.col("time").max()).item() // DAY
    currencies = by_frequency(stored["currency"])
    known = {currency: rate for currency in currencies if (rate := rates.on(currency, last_day))}
    main = next(iter(known.values()), 1.0)
    converted = {currency: rate / main for currency, rate in known.items()}
    for factors in filter(None, [converted, *({currency: 1.0} for currency in currencies if currency not in known)]):
        rows = stored.filter(pl.col("currency").is_in(list(factors)))
        rows = rows.with_columns(pl.col("amount") * pl.col("currency").replace_strict(factors))
        yield _market(rows, factors, params, coverage)


def by_frequency(values: pl.Series) -> dict[str, int]:
    counts = values.rename("value").value_counts().sort("count", "value", descending=[True, False])
    return dict(counts.iter_rows())


def _market(rows: pl.DataFrame, factors: dict[str, float], params: Mapping[str, Any], coverage: Coverage) -> Market:
    def without(frame: pl.DataFrame, reason: str, unwanted: pl.Expr) -> pl.DataFrame:
        kept = frame.filter(~unwanted)
        coverage.skip(reason, frame.height - kept.height)
        return kept

    statuses = rows["status"].unique().sort()
    failed = statuses.filter(statuses.str.contains(FAILED)).to_list()
    rows = without(rows, "failed payments", pl.col("status").is_in(failed))
    spent = rows.filter(pl.col("type").is_in(SPENDING), pl.col("sender") != pl.col("receiver"))
    foreign = [] if params["include_foreign"] else _foreign(spent["country"])
    spent = without(spent, "foreign payments", pl.col("country").is_in(foreign))
    least = params["min_amount"]
    if least is None:
        least = SMALL * (spent.select(pl.col("amount").median()).item() or 0.0)
    spent = without(spent, "very small payments", (pl.col("amount") < least) | (pl.col("amount") <= 0))

    cards, merchants = spent["sender"].unique().sort(), spent["receiver"].unique().sort()
    credits = rows.filter(
        (pl.col("type") == "repayment") | pl.col("type").is_in(CREDITS) & pl.col("receiver").is_in(cards.implode())
    )
    # Ids of payments may be made up at loading, so they break only the ties that nothing else does.
    payments = spent.sort("time", "sender", "receiver", "amount", "id").with_columns(
        row=pl.int_range(pl.len()),
        card=pl.col("sender").rank("dense").cast(pl.Int64) - 1,
        merchant=pl.col("receiver").rank("dense").cast(pl.Int64) - 1,
    )
    filters = {"types": SPENDING, "credit_types": CREDITS, "failed": failed, "foreign": foreign}
    filters_with_amounts = {**filters, "factors": factors, "min_amount": least}
    return Market(payments, cards.to_list(), merchants.to_list(), next(iter(factors)), filters_with_amounts, credits)


def _foreign(countries: pl.Series) -> list[str]:
    named = countries.filter(countries != "")
    home = next(iter(by_frequency(named.str.to_uppercase()).items()), None)
    if home is None or home[1] < HOME_SHARE * named.len():
        return []
    return named.filter(named.str.to_uppercase() != home[0]).unique().sort().to_list()
