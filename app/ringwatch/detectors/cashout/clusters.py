"""Cuts the merchant network into clusters: Node2Vec in GDS, then DBSCAN."""

import numpy as np
import polars as pl

from ringwatch.detectors.base import Search
from ringwatch.detectors.cashout.arrays import Floats, Places
from ringwatch.graph import gds
from ringwatch.graph.client import query

CORE = 3
"""A merchant with this many within the radius, itself included, is at a cluster's core."""
RADII = (0.15, 0.6)
WALKS, WALKS_PER_MERCHANT = 5_000, (10, 100)
"""A small network needs more walks from each merchant before its embedding settles."""


def clusters(search: Search, embed: str, links: pl.DataFrame) -> tuple[list[Places], float | None]:
    """The clusters of a network of `source`, `target` and `weight`, and the radius that was used."""
    merchants, ends = np.unique(links.select("source", "target").to_numpy(), return_inverse=True)
    if merchants.size < CORE:
        return [], None
    source, target = ends.reshape(-1, 2).T.tolist()
    walks = int(np.clip(WALKS // merchants.size, *WALKS_PER_MERCHANT))
    with gds.projection(search.graph, nodes=merchants.size, relationships=2 * links.height) as name:
        network = {"projection": name, "source": source, "target": target, "weight": links["weight"].to_list()}
        gds.run(search.graph, query("cashout/project"), network, timeout=search.timeout)
        rows = gds.run(search.graph, embed, {"projection": name, "walks": walks}, timeout=search.timeout)
    # It takes a second to import, which a sweep with no network to cut is spared.
    from sklearn.cluster import DBSCAN
    from sklearn.neighbors import NearestNeighbors

    points = np.array([row["embedding"] for row in rows])
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    radius = search.params["radius"] or _knee(NearestNeighbors().fit(points).kneighbors(points, CORE)[0][:, -1])
    labels = DBSCAN(eps=radius, min_samples=CORE).fit_predict(points)
    return [merchants[labels == label] for label in range(labels.max() + 1)], radius


def _knee(reaches: Floats) -> float:
    """The knee of the sorted distances that would make each point a core: where they sag furthest below their chord."""
    distances = np.sort(reaches)
    knee = np.argmax(np.linspace(distances[0], distances[-1], distances.size) - distances)
    return round(float(np.clip(distances[knee], *RADII)), 3)
