"""`ringwatch backup`: the embedded database as one file."""

from pathlib import Path

import click

from ringwatch.cli.files import whole_file
from ringwatch.cli.output import json_option, print_json, say
from ringwatch.domain.errors import ConflictError, UnavailableError
from ringwatch.embedded import backups
from ringwatch.embedded.database import Database
from ringwatch.settings import Settings, read


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@json_option
def command(file: Path, as_json: bool) -> None:
    """Write the whole embedded database to FILE. A running database pauses meanwhile."""
    settings = read(Settings)
    if settings.neo4j_uri:
        raise UnavailableError(
            "backup works on the embedded database, and RINGWATCH_NEO4J_URI names an outside server: "
            "run `neo4j-admin database dump` on that server, or use its host's snapshots"
        )
    with whole_file(file, private=True) as draft:
        if file.exists() and file.stat().st_size and not backups.is_backup(file):
            raise ConflictError(f"{file} exists and is not a backup, so it is not replaced")
        backups.write(Database(settings), draft)
        size = draft.tell()
    if as_json:
        print_json({"file": str(file), "bytes": size})
    else:
        say(f"Wrote {file} ({size:,} bytes).")
