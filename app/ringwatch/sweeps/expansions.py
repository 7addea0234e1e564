"""An expansion on demand. It raises no alert and leaves no record."""

from pydantic import BaseModel, ConfigDict, Field

from ringwatch.detectors.base import Search
from ringwatch.detectors.expansion import Expansion, Mode, expand
from ringwatch.domain.scope import Period
from ringwatch.sweeps.context import Context
from ringwatch.sweeps.request import period

MOST_SEEDS = 10_000
MOST_RESULTS = 10**9


class ExpansionRequest(BaseModel):
    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"seeds": ["ana"], "mode": "downstream", "max_hops": 5}]}
    )

    seeds: list[str] = Field(min_length=1, max_length=MOST_SEEDS)
    mode: Mode = "closeness"
    max_hops: int = Field(default=20, ge=1, le=20)
    limit: int | None = Field(
        default=None, ge=1, le=MOST_RESULTS, description="By default: all of a trace, or the closest hundred."
    )
    min_amount: float = Field(default=0, ge=0, allow_inf_nan=False)
    start: str | None = Field(default=None, alias="from", description="Use only payments at or after this.")
    end: str | None = Field(default=None, alias="to", description="Use only payments at or before this.")


def run(context: Context, request: ExpansionRequest) -> Expansion:
    detector = context.catalog.detector("seed_expansion")
    params = detector.template.read_params(request.model_dump(include={"mode", "max_hops", "min_amount"}))
    search = Search(context.graph, period(request.start, request.end) or Period(), params, context.timeout)
    return expand(detector, search, request.seeds, request.limit)
