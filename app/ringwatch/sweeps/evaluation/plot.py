"""Precision against the alert budget, as a picture."""

from typing import IO

import numpy as np

from ringwatch.sweeps.evaluation.report import Report

FORMATS = ("png", "svg", "pdf")


def draw(report: Report, file: IO[bytes], kind: str) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    figure = Figure(figsize=(7, 4), dpi=120, layout="constrained")
    axes, scale = figure.subplots(), 10_000 / report.payments
    axes.plot([each.alerts for each in report.budgets], [each.precision for each in report.budgets], marker=".")
    axes.set(xlabel="Alerts worked, highest score first", ylabel="Precision", ylim=(0, 1.03))
    axes.set_xlim(0, max(report.alerts, 1) * 1.02)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(alpha=0.3)
    above = axes.secondary_xaxis("top", functions=(lambda n: np.asarray(n) * scale, lambda n: np.asarray(n) / scale))
    above.set_xlabel(f"Alerts per 10,000 payments (of {report.payments:,})")
    figure.savefig(file, format=kind)
