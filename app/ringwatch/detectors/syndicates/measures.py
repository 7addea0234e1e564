"""Each customer's place in the network.

Every algorithm runs on one thread, since only then does GDS repeat its results to the last digit. Betweenness takes
longest, and runs beside the others.
"""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ringwatch.detectors.syndicates import distances
from ringwatch.detectors.syndicates.network import Floats, ratio
from ringwatch.detectors.syndicates.projections import Workspace

Progress = Callable[[str, float | None], None]
Measures = dict[str, NDArray[Any]]

QUADRATIC = ("betweenness", "closeness", "harmonic_closeness", "eccentricity")
ITERATIONS = 100


def is_exact(size: int, params: Mapping[str, Any]) -> bool:
    return bool(size <= max(params["exact_up_to"], params["samples"]))


def start_betweenness(space: Workspace, links: Any, params: Mapping[str, Any]) -> Future[Floats]:
    size, samples = space.network.size, params["samples"]
    sample = {} if is_exact(size, params) else {"sampling_size": samples, "sampling_seed": params["seed"]}
    result: Future[Floats] = Future()

    def work() -> None:
        try:
            paths = space.in_order(space.gds.betweenness_centrality.stream(links, concurrency=1, **sample))
            result.set_result(paths * size / samples if sample else paths)
        except BaseException as error:
            result.set_exception(error)

    # A pool's thread would hold up the exit of an interrupted command.
    threading.Thread(target=work, name="betweenness", daemon=True).start()
    return result


def measure(space: Workspace, links: Any, params: Mapping[str, Any], progress: Progress) -> Measures:
    """All but betweenness."""
    gds, network = space.gds, space.network

    def run(algorithm: Any, on: Any = links, column: str = "score", **config: Any) -> NDArray[Any]:
        return space.in_order(algorithm.stream(on, concurrency=1, **config), column)

    progress("degrees", 0.15)
    weighted = {"relationship_weight_property": "weight"}
    found = {
        "in_degree": run(gds.degree_centrality, orientation="REVERSE").astype(np.int64),
        "out_degree": run(gds.degree_centrality).astype(np.int64),
        "weighted_degree": run(gds.degree_centrality, orientation="UNDIRECTED", **weighted),
    }
    progress("PageRank and eigenvector centrality", 0.2)
    rank = run(gds.page_rank, max_iterations=ITERATIONS)
    found["pagerank"] = ratio(rank, rank.sum())
    found["eigenvector"] = run(gds.eigenvector_centrality, max_iterations=ITERATIONS)

    progress("clustering coefficients", 0.35)
    # GDS looks for triangles among a node's earlier neighbours. With the hubs first, those lists are all short.
    ties = space.undirected("ties", network.ties, order=np.argsort(-network.counterparties, kind="stable"))
    found["clustering"] = run(gds.local_clustering_coefficient, ties, "localClusteringCoefficient")

    progress("closeness and eccentricity", 0.5)
    parts = np.unique(run(gds.wcc, column="componentId"), return_inverse=True)[1]
    exact = is_exact(network.size, params)
    if exact:
        found["closeness"] = run(gds.closeness_centrality, use_wasserman_faust=True)
        found["harmonic_closeness"] = run(gds.harmonic_centrality)
    else:
        estimates = distances.closeness(network, parts, params["samples"], params["seed"])
        found["closeness"], found["harmonic_closeness"] = estimates
    samples = network.size if exact else params["samples"]
    found["eccentricity"] = distances.eccentricity(network, parts, samples, params["seed"])
    return found


def syndicate_score(measures: Measures, params: Mapping[str, Any]) -> Floats:
    total = np.zeros(len(measures["in_degree"]))
    for name in ("in_degree", "out_degree", "betweenness"):
        values = measures[name]
        total += params[f"{name}_weight"] * ratio(values - values.min(), np.ptp(values))
    return ratio(total, total.max())
