import click

from ringwatch.cli.output import json_option, print_json, say
from ringwatch.detectors.catalog import Catalog
from ringwatch.detectors.description import describe
from ringwatch.settings import Settings, read


@click.command()
@json_option
def command(as_json: bool) -> None:
    """List the detectors and their parameters. It needs no database."""
    for detector in map(describe, Catalog(read(Settings).templates).templates.values()):
        if as_json:
            print_json(detector.model_dump())
            continue
        say(f"{detector.name} v{detector.version}: {detector.description}")
        for name, parameter in detector.params.items():
            say(f"  {name}={str(parameter.default).lower()}  {parameter.description}")
        say()
