import click

from ringwatch.cli.connect import connect
from ringwatch.cli.models import print_model
from ringwatch.cli.output import json_option, print_json, remark, say
from ringwatch.detectors.syndicates.learning import models
from ringwatch.domain.errors import UsageError


@click.group()
def command() -> None:
    """List the trained models, and choose the one that sweeps use."""


@command.command("list")
@json_option
def show(as_json: bool) -> None:
    """List the models, newest first, each with its evaluation."""
    with connect() as graph:
        found = models.listed(graph)
    for model in found:
        if as_json:
            print_json(model.model_dump(mode="json"))
        else:
            print_model(model)
            say()
    if not found:
        remark("There is no model yet: see `ringwatch train --help`.")


@command.command()
@click.argument("version", metavar="VERSION|none")
def use(version: str) -> None:
    """Score with this model from the next sweep on, or with none."""
    if version != "none" and not (version.isascii() and version.isdigit() and len(version) < 19):
        raise UsageError(f"{version!r} is neither a model's number nor none")
    with connect() as graph:
        models.use(graph, None if version == "none" else int(version))
    remark(f"The next `syndicate` sweep uses {'no model' if version == 'none' else f'model {version}'}.")
