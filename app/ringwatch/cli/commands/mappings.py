"""`ringwatch mappings`: mappings saved by name."""

import json
from typing import Any

import click

from ringwatch.cli.mapping_options import chosen_mapping, mapping_options
from ringwatch.cli.output import json_option, print_json, print_table, say
from ringwatch.ingest import saved
from ringwatch.settings import Settings, read


@click.group(invoke_without_command=True)
@json_option
@click.pass_context
def command(context: click.Context, as_json: bool) -> None:
    """List, save or delete mappings. This needs no database."""
    if context.invoked_subcommand:
        return
    settings = read(Settings)
    found = {name: saved.get(settings, name).given() for name in saved.names(settings)}
    if as_json:
        for name, mapping in found.items():
            print_json({"name": name, "mapping": mapping})
    elif found:
        print_table(("name", "mapping"), ((name, json.dumps(each, ensure_ascii=False)) for name, each in found.items()))
    else:
        say("No mapping is saved yet: `ringwatch mappings save NAME --map ...` saves one.")


@command.command()
@click.argument("name")
@mapping_options
def save(name: str, **options: Any) -> None:
    """Save the options under a name, for `--mapping NAME`. An older mapping of that name is replaced."""
    settings = read(Settings)
    saved.save(settings, name, chosen_mapping(settings, options))
    say(f"Saved. Use it with --mapping {name}.")


@command.command()
@click.argument("name")
def delete(name: str) -> None:
    """Delete a saved mapping."""
    saved.delete(read(Settings), name)
    say("Deleted.")
