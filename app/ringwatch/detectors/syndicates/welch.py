"""Welch's t-test of each measure, between the customers labelled fraud and those labelled not fraud."""

import io
import math
from collections.abc import Sequence

import numpy as np
import polars as pl
from pydantic import BaseModel
from scipy import stats

from ringwatch.detectors.syndicates import reading
from ringwatch.detectors.syndicates.labels import Labels
from ringwatch.detectors.syndicates.network import Floats
from ringwatch.detectors.syndicates.results import MEASURES
from ringwatch.graph.client import Graph

FEWEST_PER_CLASS = 2
_COLUMNS = 4


class Group(BaseModel):
    count: int
    mean: float
    deviation: float


class Comparison(BaseModel):
    """`t` is positive where fraud is higher. A measure that varies within neither group has no test."""

    measure: str
    t: float | None
    degrees_of_freedom: float | None
    p: float | None
    fraud: Group
    not_fraud: Group


def compare(graph: Graph, labels: Labels) -> tuple[list[Comparison], list[str]]:
    """On the stored measures. Also gives remarks on labels that were left out."""
    reading.analysis(graph)
    measured = pl.DataFrame([each.model_dump(include={"id", *MEASURES}) for each in reading.customers(graph)])
    labelled, notes = labels.among(measured["id"], FEWEST_PER_CLASS)
    rows = labelled.join(measured, on="id", maintain_order="left")
    fraud, others = rows.filter("fraud"), rows.filter(~pl.col("fraud"))
    return [
        _test(name, *(side[name].cast(pl.Float64).to_numpy() for side in (fraud, others))) for name in MEASURES
    ], notes


def _test(measure: str, fraud: Floats, others: Floats) -> Comparison:
    groups = [Group(count=len(values), mean=values.mean(), deviation=values.std(ddof=1)) for values in (fraud, others)]
    t = freedom = p = None
    if np.ptp(fraud) or np.ptp(others):
        # Centred, since SciPy warns of lost precision where values are nearly equal.
        centre = fraud[0] if np.ptp(others) else others[0]
        found = stats.ttest_ind(fraud - centre, others - centre, equal_var=False)
        t, freedom, p = found.statistic, found.df, found.pvalue
    return Comparison(measure=measure, t=t, degrees_of_freedom=freedom, p=p, fraud=groups[0], not_fraud=groups[1])


def plot(comparisons: Sequence[Comparison], kind: str) -> bytes:
    """One panel per measure, with each group's mean and its 95% confidence interval. `kind` is png, svg or pdf."""
    from matplotlib.figure import Figure

    rows = math.ceil(len(comparisons) / _COLUMNS)
    figure = Figure(figsize=(3 * _COLUMNS, 2.5 * rows), layout="constrained")
    figure.suptitle("Welch's t-test: means with 95% confidence intervals")
    for number, each in enumerate(comparisons, start=1):
        panel = figure.add_subplot(rows, _COLUMNS, number)
        for place, (group, colour) in enumerate([(each.fraud, "#c2410c"), (each.not_fraud, "#0369a1")]):
            margin = stats.t.ppf(0.975, group.count - 1) * group.deviation / math.sqrt(group.count)
            panel.errorbar(place, group.mean, margin, fmt="o", color=colour, capsize=5)
        panel.set_xticks([0, 1], [f"fraud ({each.fraud.count:,})", f"not fraud ({each.not_fraud.count:,})"])
        panel.set_xlim(-0.6, 1.6)
        panel.spines[["top", "right"]].set_visible(False)
        result = "does not vary" if each.t is None else f"t = {each.t:.2f}, p = {each.p:.2g}"
        panel.set_title(f"{each.measure}\n{result}", fontsize=10)
    picture = io.BytesIO()
    figure.savefig(picture, format=kind, dpi=120)
    return picture.getvalue()
