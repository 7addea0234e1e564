"""Sums up each customer's neighbourhood as a vector.

Both kinds are functions of the neighbours' features, not of who they are, so a model's vectors mean the same after the
network has grown.
"""

import importlib
import importlib.util
from types import ModuleType
from typing import Literal

import numpy as np
import polars as pl

from ringwatch.detectors.syndicates.learning.features import Features
from ringwatch.detectors.syndicates.network import Floats, Network
from ringwatch.detectors.syndicates.projections import Cypher, workspace
from ringwatch.domain.errors import UnavailableError
from ringwatch.graph.client import Graph

Kind = Literal["fastrp", "hgt", "none"]

DIMENSIONS = 32
# A number in a query's parameter, and its copy in the projection.
_WORDS_PER_FEATURE = 5


def fastrp(graph: Graph, cypher: Cypher, features: Features, seed: int) -> Floats:
    scaled = features.scaled()
    words = _WORDS_PER_FEATURE * scaled.shape[1] + 2 * DIMENSIONS
    with workspace(graph, cypher, features.network, words_per_node=words) as space:
        found = space.gds.fast_rp.stream(
            space.with_features(scaled),
            embedding_dimension=DIMENSIONS,
            iteration_weights=[1.0, 0.5],
            feature_properties=["features"],
            property_ratio=1.0,
            relationship_weight_property="weight",
            random_seed=seed,
            concurrency=1,
        )
        return space.in_order(found, "embedding").astype(np.float64)


def hgt() -> ModuleType:
    if not (importlib.util.find_spec("torch") and importlib.util.find_spec("torch_geometric")):
        raise UnavailableError("HGT needs the extra `hgt`: in ringwatch's folder, run `pip install '.[hgt]'`")
    return importlib.import_module(f"{__package__}.hgt")


def trade(graph: Graph, network: Network) -> pl.DataFrame:
    """Who bought which product from whom in the network's period, and how often. Products are numbered."""
    text_columns = {"buyer": pl.String(), "seller": pl.String(), "product": pl.String()}
    schema = pl.Schema(text_columns | {"payments": pl.Int64()})
    [found] = graph.read("syndicates/trade", start=network.start, end=network.end)
    sales = pl.DataFrame(found, schema)
    placed = sales.with_columns(buyer=network.positions(sales["buyer"]), seller=network.positions(sales["seller"]))
    known = placed.filter(pl.col("buyer") >= 0, pl.col("seller") >= 0)
    return known.with_columns(pl.col("product").rank("dense").cast(pl.Int64) - 1).sort("product", "buyer", "seller")
