"""What a procedure lays down besides its net. As JSON, this is the same in a PNML file, over REST and in the store."""

import json
import re
from collections import Counter
from typing import Annotated, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, WithJsonSchema, model_validator
from pydantic import ValidationError as Refused

from ringwatch.detectors.process.table import ALL_LEVELS, CLEAN, Pattern
from ringwatch.domain.errors import InvalidInputError
from ringwatch.domain.times import format_duration, parse_duration

THRESHOLD = 0.45
NOISE = 0.1
"""In discovery, the share of cases below which jumping over a step is taken for a deviation."""
MOST_ROWS = 20_000

Span = Annotated[
    int,
    BeforeValidator(lambda text: 0 if re.fullmatch(r"0 ?[a-z]{0,2}", str(text)) else parse_duration(text)),
    PlainSerializer(lambda micros: format_duration(micros) if micros else "0s", return_type=str),
    WithJsonSchema({"type": "string", "examples": ["0s", "90m", "3d"]}),
]
"""A duration that may be zero."""


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Timing(_Strict):
    """An activity should take `standard` ± (`tolerance` + `confidence`)."""

    activity: str
    standard: Span
    tolerance: Span
    lower_tolerance: Span | None = Field(default=None, description="Replaces `tolerance` below the standard.")
    confidence: Span = Field(default=0, description="Half the width of the standard's confidence interval.")

    @property
    def least(self) -> int:
        below = self.tolerance if self.lower_tolerance is None else self.lower_tolerance
        return max(self.standard - below - self.confidence, 0)

    @property
    def most(self) -> int:
        return self.standard + self.tolerance + self.confidence


class Gap(_Strict):
    """The longest wait between two steps. An activity that is left out stands for any."""

    after: str | None = None
    before: str | None = None
    standard: Span


class Standards(_Strict):
    threshold: float = Field(default=THRESHOLD, ge=0, le=1, description="A score above this is fraud.")
    durations: tuple[Timing, ...] = Field(default=(), max_length=MOST_ROWS)
    gaps: tuple[Gap, ...] = Field(default=(), max_length=MOST_ROWS)
    patterns: tuple[Pattern, ...] | None = Field(
        default=None, min_length=1, max_length=len(ALL_LEVELS), description="Replaces the shipped pattern table."
    )

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        for what, keys in (
            ("duration for", [each.activity for each in self.durations]),
            ("gap for", [(each.after, each.before) for each in self.gaps]),
            ("pattern with the levels", [each.levels for each in self.patterns or ()]),
        ):
            for key, count in Counter(keys).items():
                if count > 1:
                    raise ValueError(f"there is more than one {what} {key!r}")
        if any(each.levels == CLEAN for each in self.patterns or ()):
            raise ValueError("a pattern needs a level: a case without deviations always scores 0")
        return self

    @classmethod
    def read(cls, text: str) -> Self:
        try:
            return cls.model_validate_json(text)
        except Refused as error:
            raise InvalidInputError(f"the standards cannot be read: {first_problem(error)}") from None

    def write(self) -> str:
        """One row to a line, for editing by hand."""
        parts = []
        for name, value in self.model_dump(mode="json", exclude_none=True).items():
            if isinstance(value, list) and value:
                rows = ",\n".join(f"    {json.dumps(row, ensure_ascii=False)}" for row in value)
                parts.append(f'  "{name}": [\n{rows}\n  ]')
            else:
                parts.append(f'  "{name}": {json.dumps(value)}')
        return "{\n" + ",\n".join(parts) + "\n}"


def first_problem(error: Refused) -> str:
    problem = error.errors()[0]
    return ": ".join(filter(None, [".".join(map(str, problem["loc"])), problem["msg"].removeprefix("Value error, ")]))
