import sys

import click

from ringwatch.cli.connect import connect
from ringwatch.cli.output import INCOMPLETE, json_option, print_json
from ringwatch.cli.sweeping import print_sweep, read_params, read_sets, sweep_with_progress
from ringwatch.detectors.catalog import Catalog
from ringwatch.settings import Settings, read
from ringwatch.sweeps.context import Context
from ringwatch.sweeps.request import SweepRequest
from ringwatch.sweeps.runner import check


@click.command()
@click.argument("detectors", nargs=-1, metavar="[DETECTOR[@VERSION]]...")
@click.option("--param", "params", multiple=True, metavar="DETECTOR.NAME=VALUE", help="Change one parameter.")
@click.option(
    "--parameter-set", "sets", multiple=True, metavar="DETECTOR=NAME[@VERSION]", help="Start from a saved set."
)
@click.option("--from", "start", metavar="TIME", help="Search matches that start at or after this date or time.")
@click.option("--to", "end", metavar="TIME", help="Search matches that start at or before this date or time.")
@json_option
def command(
    detectors: tuple[str, ...],
    params: tuple[str, ...],
    sets: tuple[str, ...],
    start: str | None,
    end: str | None,
    as_json: bool,
) -> None:
    """Search for rings, and raise alerts.

    With no DETECTOR, all run. With no range, each takes what it has not yet seen with these parameters.
    """
    settings = read(Settings)
    catalog = Catalog(settings.templates)
    request = SweepRequest.model_validate(
        {
            "detectors": detectors,
            "params": read_params(params),
            "parameter_sets": read_sets(sets),
            "from": start,
            "to": end,
        }
    )
    check(catalog, request)
    with connect(settings) as graph:
        sweep = sweep_with_progress(Context(settings, graph, catalog), request)
    if as_json:
        print_json(sweep.model_dump(mode="json"))
    else:
        print_sweep(sweep)
    sys.exit({"completed": 0, "incomplete": INCOMPLETE}.get(sweep.status, 1))
