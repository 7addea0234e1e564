"""A model, as it is shown at a terminal."""

from ringwatch.cli.output import print_table, say
from ringwatch.detectors.syndicates.learning.models import Model

METHODS = {
    "formula": "syndicate score alone",
    "flow": "boosting without the graph",
    "graph": "with graph features",
    "fastrp": "with FastRP",
    "hgt": "with HGT",
}


def print_model(model: Model) -> None:
    tested = model.evaluation
    say(
        f"Model {model.version}{', in use' if model.in_use else ''}: {model.fraud:,} fraud and {model.not_fraud:,} "
        f"other labels, threshold {model.threshold:.3f}."
    )
    later = f" (later than {tested.cutoff:%Y-%m-%d %H:%M} UTC, where dated)" if tested.cutoff else ""
    say(f"Tested on {tested.tested_on:,} held-out customers{later}; guessing has a precision of {tested.chance:.3f}.")
    print_table(
        ["method", "average precision", "precision", "recall", "F1"],
        (
            (METHODS[row.method], *(f"{x:.3f}" for x in (row.average_precision, row.precision, row.recall, row.f1)))
            for row in tested.results
        ),
    )
    for note in tested.notes:
        say(note)
