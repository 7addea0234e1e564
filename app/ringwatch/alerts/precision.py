"""How often each detector has been right, going by verdicts."""

from pydantic import BaseModel, Field

from ringwatch.alerts.model import STATUSES, Status
from ringwatch.graph.client import Graph


class Record(BaseModel):
    alerts: dict[Status, int] = Field(description="How many it has, by status.")
    precision: float | None = Field(
        description="Confirmed, as a share of confirmed and dismissed. `null` with neither."
    )


def records(graph: Graph, detectors: list[str]) -> dict[str, Record]:
    counts: dict[str, dict[Status, int]] = {name: {} for name in detectors}
    for row in graph.read("alerts/count_in_lanes", detectors=detectors, statuses=list(STATUSES), min_score=0.0):
        counts[row["detector"]][row["status"]] = row["alerts"]
    return {name: Record(alerts=alerts, precision=_precision(alerts)) for name, alerts in counts.items()}


def _precision(alerts: dict[Status, int]) -> float | None:
    judged = alerts["confirmed"] + alerts["dismissed"]
    return round(alerts["confirmed"] / judged, 4) if judged else None
