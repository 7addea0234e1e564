"""A backtest, as users see it."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from ringwatch.access.fields import Moment
from ringwatch.alerts.model import Status
from ringwatch.sweeps.records import Outcome


class BacktestRequest(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        serialize_by_alias=True,
        json_schema_extra={"examples": [{"detector": "refund_cycle", "params": {"tolerance": 0.05}}]},
    )

    detector: str = Field(description="`name` or `name@version`.")
    parameter_set: str | None = Field(default=None, description="`name` or `name@version`.")
    params: dict[str, Any] = Field(default={}, description="The values that differ from the set's, or the defaults.")
    start: str | None = Field(default=None, alias="from", description="An ISO 8601 date or time, inclusive.")
    end: str | None = Field(default=None, alias="to", description="Inclusive. A bare date takes in its whole day.")


class Ring(BaseModel):
    alert: str | None = Field(description="The id of its alert. A ring that is gained has none.")
    status: Status | None
    score: float
    customers: list[str]
    summary: str


class Rings(BaseModel):
    """Up to 1,000 of each, highest score first."""

    gained: list[Ring] = []
    lost: list[Ring] = []
    confirmed_missed: list[Ring] = []


class Tally(BaseModel):
    kept: int = Field(description="Alerts that the trial finds too.")
    gained: int = Field(description="Rings that the trial finds, and that have no alert.")
    lost: int = Field(description="Alerts that the trial does not find.")
    confirmed_missed: int = Field(description="Of those lost, the confirmed.")
    dismissed_avoided: int = Field(description="Of those lost, the dismissed.")
    allow_listed: int = Field(description="Rings that would be gained but for the allow-list.")
    not_compared: int = Field(
        description="Alerts that were not found, but lie partly outside the range or have no dates."
    )


class Result(BaseModel):
    version: int
    template_hash: str
    params: dict[str, Any]
    parameter_set: str | None
    counts: Tally
    coverage: dict[str, Any] = Field(description="`searched`, `skipped`, `cut_short` and `gaps`, as in a sweep.")


class Backtest(BaseModel):
    id: str
    status: Literal["queued", "running"] | Outcome = Field(
        description="If `incomplete`, part of history was not searched: `lost` may be too high and `gained` too low."
    )
    request: BacktestRequest
    progress: str | None = None
    error: str | None = None
    result: Result | None = None
    rings: Rings | None = Field(default=None, description="Left out of lists.")
    by: str
    created: Moment
    finished: Moment | None = None

    @property
    def done(self) -> bool:
        return self.status not in ("queued", "running")
