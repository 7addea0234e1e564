from pathlib import Path
from typing import get_args

import click

from ringwatch.cli import labels
from ringwatch.cli.connect import connect
from ringwatch.cli.models import print_model
from ringwatch.cli.output import json_option, print_json, remark
from ringwatch.detectors.catalog import Catalog
from ringwatch.detectors.syndicates import reading
from ringwatch.detectors.syndicates.labels import Labels
from ringwatch.detectors.syndicates.learning import models
from ringwatch.detectors.syndicates.learning.embeddings import Kind


@click.command()
@labels.label_options
@click.option("--embedding", type=click.Choice(get_args(Kind)), default="fastrp", show_default=True)
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), default=1, show_default=True, help="Picks who is held out.")
@json_option
def command(
    file: Path | None, mapped: tuple[str, ...], rest_innocent: bool, embedding: Kind, seed: int, as_json: bool
) -> None:
    """Learn a fraud score for customers, from a label file or else from the verdicts on alerts.

    LABELS has the columns customer and fraud (1 or 0), and may have date. Sweep first, so that the model can learn from
    pattern hits.
    """
    # Here, since `ringwatch --help` imports every command, and this brings scikit-learn.
    from ringwatch.detectors.syndicates.learning.training import Trainer

    given, detector = labels.from_file(file, mapped, rest_innocent), Catalog().detector("syndicate")
    with connect() as graph:
        params = detector.template.read_params(reading.last_params(graph))
        trainer = Trainer(graph, detector, params, embedding, seed, remark)
        model = models.save(graph, trainer.train(given or Labels.from_verdicts(graph, rest_innocent=rest_innocent)))
    if as_json:
        print_json(model.model_dump(mode="json"))
    else:
        print_model(model)
    remark("To score customers with it, run `ringwatch sweep syndicate`.")
