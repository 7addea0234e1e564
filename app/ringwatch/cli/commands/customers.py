from typing import get_args

import click

from ringwatch.cli.connect import connect
from ringwatch.cli.output import json_option, print_json, print_table, remark
from ringwatch.detectors.syndicates import reading
from ringwatch.detectors.syndicates.reading import Order
from ringwatch.detectors.syndicates.results import CustomerSort, MeasuredCustomer

ROWS_IN_A_TABLE = 50


@click.command()
@click.option("--sort", type=click.Choice(get_args(CustomerSort)), default="score", show_default=True)
@click.option("--order", type=click.Choice(get_args(Order)), default="desc", show_default=True)
@click.option("--community", metavar="ID", help="Only its members.")
@click.option("--limit", type=click.IntRange(1, reading.ALL), help=f"By default {ROWS_IN_A_TABLE}, or all with --json.")
@json_option
def command(sort: CustomerSort, order: Order, community: str | None, limit: int | None, as_json: bool) -> None:
    """List customers with their measures and community, as of the latest `syndicate` sweep."""
    with connect() as graph:
        analysis = reading.analysis(graph)
        found = reading.customers(graph, community, sort, order, limit or (reading.ALL if as_json else ROWS_IN_A_TABLE))
        if community is not None and not list(reading.customers(graph, community, limit=1)):
            # A mistyped id must not read as an empty community.
            reading.community(graph, community)
        if as_json:
            for customer in found:
                print_json(customer.model_dump())
            return
        learned = ["model_score"] if analysis.model else []
        names = list(dict.fromkeys(["score", "in_degree", "out_degree", "betweenness", "pagerank", sort, *learned]))
        print_table(
            ["customer", "community", "level", *names, *["reasons"] * len(learned)],
            [_row(customer, names) for customer in found],
        )
    sampled = f" From a sample: {', '.join(analysis.sampled)}." if analysis.sampled else " All measures are exact."
    remark(f"{analysis.customers:,} customers were measured on {analysis.finished:%Y-%m-%d at %H:%M} UTC.{sampled}")


def _row(customer: MeasuredCustomer, names: list[str]) -> list[object]:
    figures = (getattr(customer, name) for name in names)
    reasons = [] if customer.model_score is None else [", ".join(reason.feature for reason in customer.model_reasons)]
    shown = (f"{x:,.0f}" if x >= 1000 else f"{x:.3g}" for x in (figure or 0 for figure in figures))
    return [customer.id, customer.community, customer.level, *shown, *reasons]
