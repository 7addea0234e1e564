"""How well the cash-out detector finds planted groups, and what each of its steps adds.

    python -m benchmarks.cashout_quality [--seeds 301 302 303]     into generated towns
    python -m benchmarks.cashout_quality --data DATA [--seeds …]   into the handbook file

Each planting is stored, searched and taken out again. The defaults were chosen on seeds below 300.
"""

import argparse
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from benchmarks.cashout_support import DETECTOR, HANDBOOK_DAYS, with_handbook
from benchmarks.support import table
from ringwatch.detectors.base import Search
from ringwatch.detectors.cashout import payments
from ringwatch.detectors.cashout.method import Found, Method
from ringwatch.detectors.cashout.norms import Norms
from ringwatch.detectors.cashout.rules import Rules
from ringwatch.domain.scope import Period
from ringwatch.domain.times import DAY
from ringwatch.graph import ledger
from ringwatch.graph.client import Graph, query
from ringwatch.graph.rates import Rates
from ringwatch.ingest.writer import write
from ringwatch.sweeps.context import Context
from ringwatch.synthetic import cashout_files
from ringwatch.synthetic.cashout import plant
from ringwatch.synthetic.cashout_town import town
from ringwatch.synthetic.marketplace import START

PRICES = (40.0, 600_000.0, 0.02)
SEEDS_AT_A_MERCHANT = 3
MATCH = 0.7
"""A planted group is told apart when it and one found group share this much of their union."""

Groups = list[set[str]]


def methods(context: Context, start: int, end: int, *, ablation: bool) -> Iterator[tuple[str, Groups]]:
    detector = context.catalog.detector(DETECTOR)

    def search(**params: object) -> Search:
        return Search(context.graph, Period(start, end), detector.template.read_params(params), 600, trial=True)

    yield "Version 2", [set(finding.customers) for finding in detector.find(search())]
    if not ablation:
        return
    # The others are the detector's own steps, over one shared run of the rules.
    plain, texts = search(), detector.template.files[1]
    [market] = payments.markets(payments.read(plain, start, end), Rates({}), plain.params, plain.coverage)
    rules = Rules(plain, texts, market, Norms.of(market, plain.params))
    hits = rules.hits(market.payments)

    def named(found: list[Found]) -> Groups:
        return [{market.merchants[place] for place in each.block.merchants} for each in found]

    seeds_only = Method(search(spread=False), rules, hits, texts["embed.cypher"])
    yield "Version 2 without the spread", named(seeds_only.tested_clusters())
    yield "Version 1", named(Method(plain, rules, hits, texts["embed.cypher"]).clusters())
    yield "Version 1 without the spread", named(seeds_only.clusters())
    flagged = hits.group_by("merchant").agg(pl.col("card").n_unique()).filter(pl.col("card") >= SEEDS_AT_A_MERCHANT)
    yield "Rules alone", [{market.merchants[place]} for place in flagged["merchant"]]


def tally(found: Groups, planted: Groups) -> Counter[str]:
    flagged, guilty = set().union(*found), set().union(*planted)
    apart = sum(any(len(one & other) >= MATCH * len(one | other) for other in found) for one in planted)
    return Counter(
        right=len(flagged & guilty), flagged=len(flagged), guilty=len(guilty), apart=apart, groups=len(planted)
    )


@contextmanager
def stored(graph: Graph, batch: pl.DataFrame, prefix: str) -> Iterator[None]:
    """All ids in `batch` start with `prefix`."""
    before, days = ledger.head(graph).arrivals, (batch["time"] // DAY).unique().to_list()
    try:
        for part in batch.iter_slices(10_000):
            write(graph, part)
        yield
    finally:
        with graph.session() as session:
            session.run(query("benchmarks/unplant"), prefix=prefix).consume()
        graph.write("benchmarks/unplant_arrivals", after=before, days=days)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="The folder that holds cards/handbook.csv.gz.")
    parser.add_argument("--seeds", type=int, nargs="+", default=[301, 302, 303, 304, 305])
    parser.add_argument("--payments", type=int, default=40_000, help="Honest payments in a town.")
    parser.add_argument("--no-ablation", action="store_true")
    arguments = parser.parse_args()
    prefix = "handbook-trial" if arguments.data else "town-trial"
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    with with_handbook(arguments.data) as context:
        start, end = HANDBOOK_DAYS if arguments.data else (START, START + 91 * DAY)
        honest = payments.read(Search(context.graph, Period(), {}), start, end).sort(
            "time", "sender", "receiver", "amount"
        )
        for seed in arguments.seeds:
            if arguments.data:
                planting = plant(honest, seed)
                batch = cashout_files.as_batch(planting.payments.drop("type"), prefix, type="transfer")
            else:
                background = town(arguments.payments, seed, price=PRICES[seed % len(PRICES)])
                planting = plant(background, seed, repayments=seed % 2 == 0)
                batch = cashout_files.mixed(cashout_files.as_batch(background, f"{prefix}-honest"), planting, prefix)
            planted = [set(case.merchants) for case in planting.cases if case.fraud]
            with stored(context.graph, batch, prefix):
                for name, found in methods(context, start, end, ablation=not arguments.no_ablation):
                    totals[name].update(counts := tally(found, planted))
                    print(f"seed {seed}, {name}: {dict(counts)}", file=sys.stderr, flush=True)
    table(
        ["Method", "Precision", "Recall", "Groups told apart"],
        (
            [
                name,
                f"{n['right'] / max(n['flagged'], 1):.1%}",
                f"{n['right'] / n['guilty']:.1%}",
                f"{n['apart']} of {n['groups']}",
            ]
            for name, n in totals.items()
        ),
    )


if __name__ == "__main__":
    main()
