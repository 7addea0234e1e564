"""The whole unlearned syndicate analysis, against the sum of the GDS calls that it makes.

    python -m benchmarks.syndicates [--payments N]

The analysis is a real sweep, from reading the payments to storing the alerts. It runs first, so it also pays for
warming up the JVM. The bare calls then run one after another, on input that is already in memory.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import click
import numpy as np

from benchmarks.support import PAPER_SIZE, measured, prepared
from ringwatch.cli.output import print_table, say
from ringwatch.cli.sweeping import sweep_with_progress
from ringwatch.detectors.syndicates import measures
from ringwatch.detectors.syndicates.communities import Bonds
from ringwatch.detectors.syndicates.learning import models
from ringwatch.detectors.syndicates.network import Network
from ringwatch.detectors.syndicates.projections import workspace
from ringwatch.sweeps.context import Context
from ringwatch.sweeps.request import SweepRequest


@click.command(help=__doc__)
@click.option("--payments", default=PAPER_SIZE, show_default=True)
@click.option("--exact-up-to", type=int, help="0 makes a small network sampled, as a large one is.")
def main(payments: int, exact_up_to: int | None) -> None:
    given = {} if exact_up_to is None else {"exact_up_to": exact_up_to}
    # With a range, the sweep runs even when it has seen every payment before.
    request = {"detectors": ["syndicate"], "params": {"syndicate": given}, "from": "1970-01-01"}
    with prepared(payments) as context:
        if models.in_use(context.graph):
            raise click.ClickException("a model is in use: run `ringwatch models use none` first")
        with measured() as whole:
            account = sweep_with_progress(context, SweepRequest.model_validate(request)).coverage["syndicate"]
        if account.status != "completed":
            raise click.ClickException(f"the sweep is {account.status}: {account.error or account.cut_short}")
        say(f"{account.searched}, {account.rings:,} alerts")
        say(f"Whole analysis: {whole.seconds:.1f} s, with Python at {whole.peak_mb:,.0f} MB at most.")
        calls = bare_calls(context, given)
    print_table(["bare call", "seconds"], ((name, f"{seconds:.1f}") for name, seconds in calls.items()))
    bare = sum(calls.values())
    say(f"Bare calls: {bare:.1f} s. The analysis takes {whole.seconds / bare:.2f} times that.")


def bare_calls(context: Context, given: dict[str, int]) -> dict[str, float]:
    detector, network = context.catalog.detector("syndicate"), Network.read(context.graph)
    params = detector.template.read_params(given)
    bonds, hubs_first = Bonds.of(network, params), np.argsort(-network.counterparties, kind="stable")
    seconds: dict[str, float] = {}

    def timed(name: str, call: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        with measured() as took:
            result = call(*arguments, **options)
        seconds[name] = seconds.get(name, 0) + took.seconds
        return result

    with workspace(context.graph, partial(detector.template.text, detector.version), network) as space:
        gds, run, weighted = space.gds, partial(timed, concurrency=1), {"relationship_weight_property": "weight"}
        links = timed("projections", space.directed)
        ties = timed("projections", space.undirected, "ties", network.ties, hubs_first)
        without_hubs = timed("projections", space.undirected, "bonds", bonds.ties)
        run("degrees", gds.degree_centrality.stream, links, orientation="REVERSE")
        run("degrees", gds.degree_centrality.stream, links)
        run("degrees", gds.degree_centrality.stream, links, orientation="UNDIRECTED", **weighted)
        run("PageRank", gds.page_rank.stream, links, max_iterations=measures.ITERATIONS)
        run("eigenvector", gds.eigenvector_centrality.stream, links, max_iterations=measures.ITERATIONS)
        run("clustering", gds.local_clustering_coefficient.stream, ties)
        run("components", gds.wcc.stream, links)
        sample = {"sampling_size": params["samples"], "sampling_seed": params["seed"]}
        if measures.is_exact(network.size, params):
            sample = {}
            run("closeness", gds.closeness_centrality.stream, links, use_wasserman_faust=True)
            run("closeness", gds.harmonic_centrality.stream, links)
        run("betweenness", gds.betweenness_centrality.stream, links, **sample)
        run("Louvain", gds.louvain.stream, without_hubs, include_intermediate_communities=True, **weighted)
        run("Louvain", gds.louvain.mutate, without_hubs, "louvain", **weighted)
        run("Louvain", gds.modularity_optimization.stream, without_hubs, seed_property="louvain", **weighted)
    return seconds


if __name__ == "__main__":
    main()
