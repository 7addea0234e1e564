"""What is known against customers from outside this detector: other detectors' alerts, and confirmed cases."""

import hashlib
import json
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from ringwatch.detectors.syndicates.network import Flags, Integers, Network
from ringwatch.graph import ledger, seeds
from ringwatch.graph.client import Graph, Row

# Their alerts follow from the confirmed cases, so they would count those twice and leak them into a model.
DERIVED = ("syndicate", "seed_expansion")

_HITS = pl.Schema(
    {"alert": pl.String(), "detector": pl.String(), "score": pl.Float64(), "dismissed": pl.Boolean()}
    | {"customers": pl.List(pl.String())}
)


@dataclass(frozen=True)
class Evidence:
    hits: pl.DataFrame
    """One row per alert and `customer` that it names."""
    confirmed: Flags

    @classmethod
    def read(cls, graph: Graph, network: Network) -> Self:
        named = pl.DataFrame(_alerts(graph, network.start, network.end), _HITS).explode("customers").drop_nulls()
        hits = named.with_columns(customer=network.positions(named["customers"])).filter(pl.col("customer") >= 0)
        confirmed = np.isin(np.arange(network.size), network.positions([seed.id for seed in seeds.listed(graph)]))
        return cls(hits.drop("customers"), confirmed)

    @property
    def standing(self) -> pl.DataFrame:
        return self.hits.filter(~pl.col("dismissed"))

    @property
    def hit_counts(self) -> Integers:
        return np.bincount(self.standing["customer"].to_numpy(), minlength=len(self.confirmed))


def fingerprint(graph: Graph) -> str:
    known = [_alerts(graph, ledger.EARLIEST, ledger.LATEST), [seed.id for seed in seeds.listed(graph)]]
    return hashlib.sha256(json.dumps(known).encode()).hexdigest()


def _alerts(graph: Graph, start: int, end: int) -> list[Row]:
    return graph.read("syndicates/hits", derived=DERIVED, start=start, end=end)
