from typing import get_args

import click
from pydantic import TypeAdapter, ValidationError

from ringwatch.access import audit, keys
from ringwatch.access.fields import Label
from ringwatch.access.keys import Role
from ringwatch.cli.connect import connect
from ringwatch.cli.output import json_option, print_json, print_table, remark, say
from ringwatch.domain.errors import UsageError


@click.group()
def command() -> None:
    """Make and revoke API keys. These commands need no key, so they can replace a lost admin key."""


@command.command()
@click.argument("name")
@click.option("--role", type=click.Choice(get_args(Role)), required=True)
@json_option
def create(name: str, role: Role, as_json: bool) -> None:
    """Make a key, and show it this once."""
    try:
        name = TypeAdapter(Label).validate_python(name)
    except ValidationError as error:
        raise UsageError(f"NAME: {error.errors()[0]['msg']}") from None
    with connect() as graph:
        issued = graph.writing(lambda tx: keys.issue(tx, name, role, by=audit.COMMAND_LINE))
    if as_json:
        print_json(issued.model_dump(mode="json"))
    else:
        remark(f"The key {issued.id}, shown this once:")
        say(issued.key)


@command.command("list")
@json_option
def show(as_json: bool) -> None:
    """List the stored keys."""
    with connect() as graph:
        stored = keys.listed(graph)
    if as_json:
        for key in stored:
            print_json(key.model_dump(mode="json"))
    else:
        rows = ((key.id, key.name, key.role, key.created.date(), key.revoked and key.revoked.date()) for key in stored)
        print_table(["id", "name", "role", "created", "revoked"], rows)


@command.command()
@click.argument("id_", metavar="ID")
def revoke(id_: str) -> None:
    """Revoke the key with this id."""
    with connect() as graph:
        graph.writing(lambda tx: keys.revoke(tx, id_, by=audit.COMMAND_LINE))
    remark("Revoked.")
