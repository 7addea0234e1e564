"""What a sweep is asked to do, and the jobs that this comes to."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from ringwatch.alerts.store import Origin
from ringwatch.detectors.base import Detector
from ringwatch.detectors.catalog import Catalog
from ringwatch.domain.errors import UsageError
from ringwatch.domain.scope import Period
from ringwatch.domain.times import parse_bound


class Selection(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, serialize_by_alias=True)

    detectors: list[str] = Field(default=[], max_length=200, description="`name` or `name@version`. None means all.")
    params: dict[str, dict[str, Any]] = Field(default={}, description="Per detector, the values that differ.")
    parameter_sets: dict[str, str] = Field(
        default={}, description="Per detector, a saved set to start from: `name`, or `name@version`."
    )


class SweepRequest(Selection):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"detectors": ["refund_cycle"], "params": {"refund_cycle": {"window": "5d"}}}]}
    )

    start: str | None = Field(default=None, alias="from", description="An ISO 8601 date or time, inclusive.")
    end: str | None = Field(default=None, alias="to", description="Inclusive. A bare date takes in its whole day.")


@dataclass(frozen=True)
class Job:
    detector: Detector
    params: dict[str, Any]
    parameter_set: str | None = None
    """Its values are in `params` only after `parameter_sets.resolve`."""
    given: dict[str, Any] = field(default_factory=dict)
    """The values that came with the request, as they were spelled."""

    @property
    def origin(self) -> Origin:
        template, version = self.detector.template, self.detector.version
        return Origin(template.name, version, template.hash(version), template.show_params(self.params))

    @property
    def key(self) -> str:
        """Equal for jobs that would find the same."""
        return hashlib.sha256(json.dumps(vars(self.origin), sort_keys=True).encode()).hexdigest()


def jobs(catalog: Catalog, selection: Selection) -> list[Job]:
    detectors = [catalog.detector(name) for name in dict.fromkeys(selection.detectors or catalog.templates)]
    names = [detector.name for detector in detectors]
    if len(set(names)) < len(names):
        raise UsageError("a sweep runs one version of each detector")
    for name in {*selection.params, *selection.parameter_sets} - set(names):
        raise UsageError(f"there are parameters for {name!r}, which is not among the detectors: {', '.join(names)}")
    detectors.sort(key=lambda detector: detector.stage)
    given = {name: selection.params.get(name, {}) for name in names}
    return [
        Job(
            each, each.template.read_params(given[each.name]), selection.parameter_sets.get(each.name), given[each.name]
        )
        for each in detectors
    ]


def period(start: str | None, end: str | None) -> Period | None:
    if start is None and end is None:
        return None
    first = None if start is None else parse_bound(start)
    last = None if end is None else parse_bound(end, end=True)
    if first is not None and last is not None and first > last:
        raise UsageError(f"the range is empty: from {start} is after to {end}")
    return Period(first, last)
