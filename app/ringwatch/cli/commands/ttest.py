from pathlib import Path

import click

from ringwatch.cli import labels
from ringwatch.cli.connect import connect
from ringwatch.cli.files import whole_file
from ringwatch.cli.output import json_option, print_json, print_table, remark
from ringwatch.detectors.syndicates.labels import Labels
from ringwatch.domain.errors import UsageError


@click.command()
@labels.label_options
@click.option("--plot", type=click.Path(dir_okay=False, path_type=Path), help="Also draw it, as .png, .svg or .pdf.")
@json_option
def command(file: Path | None, mapped: tuple[str, ...], rest_innocent: bool, plot: Path | None, as_json: bool) -> None:
    """Compare each network measure between fraud and other customers, by Welch's t-test.

    The labels are those of `train`, and the measures those of the latest `syndicate` sweep.
    """
    # Here, since `ringwatch --help` imports every command, and this brings SciPy.
    from ringwatch.detectors.syndicates import welch

    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise UsageError(f"--plot {plot}: end its name with .png, .svg or .pdf")
    given = labels.from_file(file, mapped, rest_innocent)
    with connect() as graph:
        found, notes = welch.compare(graph, given or Labels.from_verdicts(graph, rest_innocent=rest_innocent))
    if plot:
        with whole_file(plot) as picture:
            picture.write(welch.plot(found, plot.suffix.lower()[1:]))
    if as_json:
        for each in found:
            print_json(each.model_dump())
    else:
        figures = {
            each.measure: (each.fraud.mean, each.not_fraud.mean, each.t, each.degrees_of_freedom, each.p)
            for each in found
        }
        rows = ((name, *("-" if x is None else f"{x:.5g}" for x in row)) for name, row in figures.items())
        print_table(["measure", "mean, fraud", "mean, not fraud", "t", "degrees of freedom", "p"], rows)
    remark(
        " ".join([f"{found[0].fraud.count:,} customers are fraud and {found[0].not_fraud.count:,} are not.", *notes])
    )
