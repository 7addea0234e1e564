import sys
from dataclasses import asdict

import click

from ringwatch.cli.connect import connect, outside_server
from ringwatch.cli.output import json_option, print_json, say
from ringwatch.embedded.database import Database
from ringwatch.graph import gds, ledger
from ringwatch.operations.doctor import examine
from ringwatch.settings import Settings, read


@click.command()
@click.option("--mend", is_flag=True, help="First rebuild the sweeps' copy of the payments, and free GDS memory.")
@json_option
def command(mend: bool, as_json: bool) -> None:
    """Check the installation and the database. Exit status 1 means an error was found."""
    settings, healthy = read(Settings), True
    if mend:
        with connect(settings) as graph:
            ledger.rebuild(graph)
            gds.drop_orphans(graph)
    for check in examine(settings, outside_server(settings) or Database(settings).running()):
        healthy &= check.level != "error"
        if as_json:
            print_json(asdict(check))
        else:
            say(f"{check.level:8} {check.name:11} {check.detail}")
    sys.exit(0 if healthy else 1)
