import click

from ringwatch.access import audit
from ringwatch.alerts import marks
from ringwatch.cli.connect import connect
from ringwatch.cli.output import json_option, print_json, print_table, remark
from ringwatch.graph import seeds


@click.group()
def command() -> None:
    """Mark customers as bad, for seed_expansion to start from."""


@command.command()
@click.argument("customers", nargs=-1, required=True)
def add(customers: tuple[str, ...]) -> None:
    """Mark customers. If one is unknown, none is marked."""
    with connect() as graph:
        graph.writing(lambda tx: marks.mark(tx, customers, audit.COMMAND_LINE))
    remark(f"{len(set(customers)):,} marked.")


@command.command()
@click.argument("customers", nargs=-1, required=True)
def remove(customers: tuple[str, ...]) -> None:
    """Take every mark off these customers."""
    with connect() as graph:
        removed = graph.writing(lambda tx: marks.unmark(tx, customers, audit.COMMAND_LINE))
    remark(f"{len(removed):,} unmarked.")


@command.command("list")
@json_option
def show(as_json: bool) -> None:
    """List the marked customers."""
    with connect() as graph:
        marked = seeds.listed(graph)
    if as_json:
        for seed in marked:
            print_json(seed.model_dump())
    else:
        print_table(["customer", "marked by"], ((seed.id, ", ".join(seed.sources)) for seed in marked))
