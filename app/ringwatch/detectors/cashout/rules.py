"""Runs the five seed rules, which are Cypher files of the template."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from ringwatch.detectors.base import Search
from ringwatch.detectors.cashout.norms import Norms
from ringwatch.detectors.cashout.payments import Market
from ringwatch.domain.times import DAY, HOUR

RULES = ("large_amount", "periodic", "abnormal", "balance_cycling", "equal_amounts")
PAYMENTS_PER_QUERY = 50_000
BURST_CHANCE = 0.003
HITS = pl.Schema({"id": pl.String(), "rule": pl.String()})

_PARAMS = ("min_repeats", "date_slack", "equal_tolerance", "cycle_window", "cycle_tolerance")


class Rules:
    def __init__(self, search: Search, texts: Mapping[str, str], market: Market, norms: Norms) -> None:
        """`texts` holds the files of one version of the template."""
        self._search, self.market, self.norms = search, market, norms
        self.unfed = _unfed(market, norms, search.params["min_repeats"])
        """Rules, or halves of the rule `abnormal`, that the data cannot feed, with the reason."""
        fed = "UNION ALL\n".join(texts[f"{rule}.cypher"] for rule in RULES if rule not in self.unfed)
        self._text = texts["cypher"].replace("// The rules go here.", fed)
        self.params: dict[str, Any] = {
            **market.filters,
            **{name: search.params[name] for name in _PARAMS},
            "from": norms.start,
            "to": norms.end,
            "span": float(max(norms.end - norms.start, DAY)),
            "resolution": 0 if norms.timed else DAY,
            "large_factor": norms.large_factor,
            "quiet_hours": norms.quiet_hours,
            "typical_amount": market.typical_amount,
            "repayments": bool((market.credits["type"] == "repayment").any()),
            "burst_chance": BURST_CHANCE,
            "day": DAY,
            "hour": HOUR,
        }

    def hits(self, payments: pl.DataFrame) -> pl.DataFrame:
        """The `row`, `card`, `merchant` and `rule` of each payment that meets a rule.

        `payments` are all those between some cards and some merchants. The rules see nothing else of these cards.
        """
        found = pl.concat([HITS.to_frame(), *(self._run(batch) for batch in _batches(payments))])
        return payments.join(found, on="id").select("row", "card", "merchant", "rule").sort("row", "rule")

    def _run(self, payments: pl.DataFrame) -> pl.DataFrame:
        merchants = payments["merchant"].unique()
        shops = self.norms.shops[merchants].iter_rows(named=True)
        params = self.params | {
            "cards": payments["sender"].unique().to_list(),
            "merchants": {self.market.merchants[place]: shop for place, shop in zip(merchants, shops, strict=True)},
        }
        rows = self._search.graph.reading(lambda tx: tx.run_text(self._text, params), timeout=self._search.timeout)
        return pl.DataFrame([(id_, row["rule"]) for row in rows for id_ in row["ids"]], schema=HITS, orient="row")


def _batches(payments: pl.DataFrame) -> Iterator[pl.DataFrame]:
    """Whole cards. One payment alone meets no rule."""
    counts = payments.group_by("card").len().filter(pl.col("len") > 1).sort("card")
    batches = counts.select("card", batch=pl.col("len").cum_sum() // PAYMENTS_PER_QUERY)
    yield from payments.select("card", "merchant", "sender").join(batches, on="card").partition_by("batch")


def _unfed(market: Market, norms: Norms, min_repeats: int) -> dict[str, str]:
    unfed = {}
    if norms.end - norms.start < (min_repeats - 1) * 25 * DAY:
        unfed["periodic"] = f"the payments span fewer than {min_repeats} months"
    if not norms.quiet_hours:
        unfed["abnormal_hour"] = "no hour of the day is quiet" if norms.timed else "the payments have no times of day"
    if market.credits.is_empty():
        unfed["balance_cycling"] = "the data has no repayments or other money paid to cards"
    return unfed
