"""How right the syndicate analysis is: its measures against NetworkX, and its learned score on held-out customers.

    python -m benchmarks.syndicates_quality networkx bitcoin-otc.csv.gz
    python -m benchmarks.syndicates_quality amlsim amlsim-20k-transactions.csv.gz amlsim-20k-nodes.csv.gz
    python -m benchmarks.syndicates_quality generated --payments 100000

Each run needs an empty database: a temporary one, unless RINGWATCH_HOME is set.
"""

import os
import random
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, get_args

import click
import networkx as nx
import numpy as np
import polars as pl
from scipy.stats import spearmanr

from ringwatch.alerts import queue
from ringwatch.cli.connect import connect
from ringwatch.cli.models import print_model
from ringwatch.cli.output import print_table, remark, say
from ringwatch.detectors.syndicates import measures, reading
from ringwatch.detectors.syndicates.labels import SCHEMA, Labels
from ringwatch.detectors.syndicates.learning.embeddings import Kind
from ringwatch.detectors.syndicates.learning.training import Trainer
from ringwatch.domain.times import DAY, SECOND
from ringwatch.ingest import batch
from ringwatch.ingest.writer import write
from ringwatch.settings import Settings, read
from ringwatch.sweeps.context import Context
from ringwatch.sweeps.request import SweepRequest
from ringwatch.sweeps.runner import sweep_now
from ringwatch.synthetic.marketplace import START, Planted
from ringwatch.synthetic.syndicates import fraudsters, with_groups

# NetworkX searches once per customer for the distances, so those are checked on this many.
CHECKED = 300

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
embedding_option = click.option("--embedding", type=click.Choice(get_args(Kind)), default="hgt", show_default=True)


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@click.argument("ratings", type=FILE)
def networkx(ratings: Path) -> None:
    rows = pl.read_csv(ratings, has_header=False, new_columns=["sender", "receiver", "_", "at"], infer_schema=False)
    with loaded(transfers(rows, pl.col("at").cast(pl.Float64) * SECOND)) as context:
        runs = []
        for params in ({}, {"exact_up_to": 0}):
            sweep(context, ["syndicate"], params)
            runs.append({customer.id: customer for customer in reading.customers(context.graph)})
    exact, sampled = runs
    links = nx.DiGraph(rows["sender", "receiver"].rows())
    ties = links.to_undirected()

    communities: dict[str, set[str]] = {}
    for customer in exact.values():
        communities.setdefault(customer.community, set()).add(customer.id)
    ours = nx.community.modularity(ties, communities.values())
    theirs = [nx.community.modularity(ties, nx.community.louvain_communities(ties, seed=seed)) for seed in range(3)]
    say(f"Modularity {ours:.4f}: {ours / max(theirs):.1%} of {max(theirs):.4f}, the best of three NetworkX runs.")

    def row(name: str, expected: dict[str, float]) -> list[str]:
        truth = np.array(list(expected.values()))
        found, estimate = (np.array([getattr(run[id_], name) for id_ in expected]) for run in (exact, sampled))
        from_sample = f"{spearmanr(estimate, truth).statistic:.4f}" if name in measures.QUADRATIC else ""
        error = np.abs(found - truth).max() / truth.max()
        return [name, f"{error:.0e}", f"{spearmanr(found, truth).statistic:.4f}", from_sample]

    headings = ["measure", "largest error / largest value", "rank correlation", "when sampled"]
    print_table(headings, [row(name, expected) for name, expected in _reference(links, ties).items()])


def _reference(links: Any, ties: Any) -> dict[str, dict[str, float]]:
    some, backwards = random.Random(1).sample(sorted(links), min(CHECKED, len(links))), links.reverse()
    steps = nx.single_source_shortest_path_length
    return {
        "in_degree": dict(links.in_degree),
        "out_degree": dict(links.out_degree),
        "weighted_degree": dict(links.degree),
        "pagerank": nx.pagerank(links, tol=1e-12, max_iter=1000),
        "eigenvector": nx.eigenvector_centrality(links, tol=1e-10, max_iter=1000),
        "clustering": nx.clustering(ties),
        "closeness": {id_: nx.closeness_centrality(links, id_) for id_ in some},
        "harmonic_closeness": {
            id_: sum(1 / far for far in steps(backwards, id_).values() if far) / (len(links) - 1) for id_ in some
        },
        "eccentricity": {id_: max(steps(ties, id_).values()) for id_ in some},
        "betweenness": nx.betweenness_centrality(links, normalized=False),
    }


@main.command()
@click.argument("payments", type=FILE)
@click.argument("accounts", type=FILE)
@embedding_option
def amlsim(payments: Path, accounts: Path, embedding: Kind) -> None:
    rows = pl.read_csv(payments, infer_schema=False).rename({"sourceNodeId": "sender", "targetNodeId": "receiver"})
    known = pl.read_csv(accounts, infer_schema=False).filter(isFraud="1")["nodeid"]
    with loaded(transfers(rows, START + pl.col("time").cast(pl.Int64) * DAY)) as context:
        learn(context, set(known), embedding)


@main.command()
@click.option("--payments", default=100_000, show_default=True)
@embedding_option
def generated(payments: int, embedding: Kind) -> None:
    days = list(with_groups(payments).by_day())
    planted = [group for day in days for group in day.planted]
    with loaded(pl.concat(day.payments for day in days)) as context:
        cases = {id_: f"group {n}" for n, group in enumerate(planted) for id_ in fraudsters([group])}
        learn(context, set(cases), embedding, cases)
        sweep(context, ["syndicate"])
        _print_alerts(context, planted)


def _print_alerts(context: Context, planted: list[Planted]) -> None:
    alerts = [set(alert.customers) for alert in queue.every(context.graph, queue.Filter(detector="syndicate"))]
    groups = [group for group in planted if group.detector == "syndicate"]

    def holds(alert: set[str], group: Planted) -> bool:
        return 2 * len(alert & group.customers) > len(group.customers)

    for shape in sorted({group.shape for group in groups}):
        found = [any(holds(alert, group) for alert in alerts) for group in groups if group.shape == shape]
        say(f"{shape}: {sum(found)} of {len(found)} have most of their members in one alert")
    right = sum(any(holds(alert, group) for group in groups if group.fraud) for alert in alerts)
    say(f"Without a model or a verdict: {len(alerts)} alerts, of which {right} hold most of a planted syndicate.")


def learn(context: Context, fraud: set[str], embedding: Kind, cases: dict[str, str] | None = None) -> None:
    """Customers of one case are held out together."""
    templates = context.catalog.templates.values()
    sweep(context, [template.name for template in templates if template.manifest.engine == "pattern"])
    rows = pl.DataFrame([(id_, True, None, (cases or {}).get(id_)) for id_ in fraud], SCHEMA, orient="row")
    detector = context.catalog.detector("syndicate")
    trainer = Trainer(context.graph, detector, detector.template.read_params({}), embedding, progress=remark)
    print_model(trainer.train(Labels(rows, rest_innocent=True)).model)


def transfers(rows: pl.DataFrame, time: pl.Expr) -> pl.DataFrame:
    """Every amount is 1: ratings are no amounts, and AMLSim's give its labels away."""
    line = pl.int_range(pl.len())
    given = rows.select("sender", "receiver", time=time.cast(pl.Int64), id=line.cast(pl.String), line=line)
    filled = given.with_columns(amount=pl.lit("1"), type=pl.lit("transfer"))
    return pl.concat([batch.SCHEMA.to_frame(), filled], how="diagonal")


def sweep(context: Context, detectors: list[str], params: dict[str, Any] | None = None) -> None:
    request = {"detectors": detectors, "params": {detectors[0]: params or {}}}
    for name, account in sweep_now(context, SweepRequest.model_validate(request)).coverage.items():
        remark(f"{name}: {account.error or account.status}, {account.rings:,} alerts, {account.seconds:.0f} s")


@contextmanager
def loaded(payments: pl.DataFrame) -> Iterator[Context]:
    with tempfile.TemporaryDirectory() as home:
        os.environ.setdefault("RINGWATCH_HOME", home)
        settings = read(Settings)
        with connect(settings, stop_after=True) as graph:
            if graph.read("ledger/count_stored")[0]["count"]:
                raise click.ClickException("the database holds payments: use an empty one")
            for part in payments.iter_slices(10_000):
                write(graph, part)
            yield Context.of(settings, graph)


if __name__ == "__main__":
    main()
