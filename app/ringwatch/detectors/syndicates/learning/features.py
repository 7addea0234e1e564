"""What a model may know of a customer. Nothing here depends on a verdict, a seed or a label."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from ringwatch.detectors.syndicates.evidence import Evidence
from ringwatch.detectors.syndicates.network import Floats, Network, columns, ratio, totals
from ringwatch.detectors.syndicates.results import MEASURES
from ringwatch.detectors.syndicates.structure import Structure
from ringwatch.domain.times import DAY, HOUR

# Drops the digits in which parallel sums differ from run to run.
_DIGITS = 7


@dataclass(frozen=True)
class Features:
    network: Network
    flow: pl.DataFrame
    """From a customer's own statement, without knowing who the counterparties are."""
    graph: pl.DataFrame

    @classmethod
    def of(cls, structure: Structure, evidence: Evidence) -> Self:
        return cls(structure.network, _flow(structure.network), _graph(structure, evidence))

    @property
    def table(self) -> pl.DataFrame:
        return self.flow.hstack(self.graph)

    def scaled(self) -> Floats:
        """For the embeddings: on a log scale, and standardised."""
        values = self.table.fill_null(0).to_numpy().astype(np.float64)
        logs = np.log1p(values / np.maximum(values.mean(axis=0), 1e-12) * 10)
        scaled: Floats = np.clip((logs - logs.mean(axis=0)) / np.maximum(logs.std(axis=0), 1e-6), -5, 5)
        return scaled


def _flow(network: Network) -> pl.DataFrame:
    """A figure that a customer's payments do not give is null."""
    statement = pl.concat(
        network.payments.select("time", "value", "type", customer=end, out=pl.lit(end == "sender"))
        for end in ("sender", "receiver")
    ).sort("customer", "time", "out", "value")
    time, value, out = pl.col("time"), pl.col("value"), pl.col("out")
    same_customer = pl.col("customer") == pl.col("customer").shift()
    statement = statement.with_columns(gap=pl.when(same_customer).then(time.diff() / HOUR)).with_columns(
        held=pl.when(out & ~out.shift()).then("gap"),
        passed_on=same_customer & out & ~out.shift() & (value / value.shift()).is_between(0.8, 1.05),
    )
    sides: dict[str, pl.Expr] = {}
    for side, rows in (("sent", out), ("received", ~out)):
        amounts = value.filter(rows)
        sides |= {
            f"payments_{side}": rows.sum(),
            f"amount_{side}": amounts.sum(),
            f"median_{side}": amounts.median(),
            f"largest_{side}": amounts.max(),
            f"spread_{side}": amounts.std() / amounts.mean(),
            f"purchase_share_{side}": (pl.col("type") == "purchase").filter(rows).mean(),
        }
    found = statement.group_by("customer").agg(
        **sides,
        sent_share=value.filter(out).sum() / value.sum(),
        refund_share=(pl.col("type") == "refund").mean(),
        active_days=(time // DAY).n_unique(),
        days_first_to_last=(time.max() - time.min()) / DAY,
        median_hours_between=pl.col("gap").median(),
        spread_hours_between=pl.col("gap").std() / pl.col("gap").mean(),
        median_hours_held=pl.col("held").median(),
        passed_on_share=pl.col("passed_on").mean(),
    )
    everyone = pl.DataFrame({"customer": np.arange(network.size)}).join(found, on="customer", how="left")
    figures = everyone.sort("customer").drop("customer").cast(pl.Float64).fill_nan(None)
    return figures.select(pl.all().clip(0, 1e30).round_sig_figs(_DIGITS))


def _graph(structure: Structure, evidence: Evidence) -> pl.DataFrame:
    network, size = structure.network, structure.network.size
    one, other, payments, mutual = columns(network.ties, "one", "other", "payments", "mutual")
    ends, partners = np.concatenate([one, other]), np.concatenate([other, one])

    def mean_over_ties(values: Floats) -> Floats:
        return ratio(totals(ends, values, size), network.counterparties)

    # Dismissed alerts count too: a dismissal is a label.
    hit, hit_score = columns(evidence.hits, "customer", "score")
    hits, strongest = np.bincount(hit, minlength=size), np.zeros(size)
    np.maximum.at(strongest, hit, hit_score)
    return pl.DataFrame(
        {
            **{name: structure.measures[name] for name in map(str, MEASURES)},
            "mutual_share": mean_over_ties(np.tile(mutual, 2)),
            "payments_per_counterparty": mean_over_ties(np.tile(payments, 2)),
            "community_size": structure.sizes[structure.partition],
            "community_cohesion": structure.cohesion[structure.partition],
            "pattern_hits": hits,
            "strongest_hit": strongest,
            "counterparties_with_hits": mean_over_ties(hits[partners] > 0),
        }
    ).select(pl.all().cast(pl.Float64).clip(0, 1e30))
