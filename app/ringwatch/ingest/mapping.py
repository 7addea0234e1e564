"""What a user says about a file: which columns hold what, and whatever cannot be detected."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from ringwatch.domain.errors import UsageError
from ringwatch.domain.times import parse_bound, parse_duration
from ringwatch.domain.transaction import FIELDS, TYPES
from ringwatch.ingest.columns import amounts, times
from ringwatch.ingest.readers import encoding

STATEMENT_FIELDS = ("owner", "counterparty", "debit", "credit", "direction")
MAPPABLE = (*FIELDS, *STATEMENT_FIELDS)

Negative = Literal["reject", "refund", "reverse", "absolute"]


class Mapping(BaseModel):
    """Each key means what the option of the same name means to `ringwatch load`."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        json_schema_extra={"examples": [{"map": {"sender": "Buyer", "receiver": "Shop"}, "set": {"currency": "EUR"}}]},
    )

    map: dict[str, str] = Field(default={}, description="By field: a column, a template, or '' for none.")
    set: dict[str, str] = Field(default={}, description="By field: a constant. With `map`, it fills empty cells.")
    type: dict[str, str] = Field(default={}, description="The file's words for types, each with ours.")
    direction: dict[str, Literal["in", "out"]] = Field(default={}, description="The file's words for directions.")
    keep: list[str] = Field(default=[], description="Further columns to store as attributes.")
    negative: Negative | None = None
    timezone: str | None = None
    date_order: times.Order | None = None
    step: str | None = None
    start: str | None = None
    decimal: amounts.Mark | None = None
    encoding: str | None = None
    header_line: int | None = Field(default=None, ge=0, le=10_000)
    part: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _fields_at_the_top(cls, given: Any) -> Any:
        """`{"sender": "Buyer"}` is short for `{"map": {"sender": "Buyer"}}`."""
        if isinstance(given, dict) and "map" not in given:
            columns = {key: value for key, value in given.items() if key in MAPPABLE and isinstance(value, str)}
            return {key: value for key, value in given.items() if key not in columns} | {"map": columns}
        return given

    @field_validator("map", "set")
    @classmethod
    def _known_fields(cls, given: dict[str, str]) -> dict[str, str]:
        given = {field.strip().lower(): value for field, value in given.items()}
        for field in given.keys() - MAPPABLE:
            raise UsageError(f"{field!r} is no field: write FIELD=…, where FIELD is one of {', '.join(MAPPABLE)}")
        return given

    @field_validator("type")
    @classmethod
    def _known_types(cls, given: dict[str, str]) -> dict[str, str]:
        for ours in given.values():
            if ours.lower() not in TYPES:
                raise UsageError(f"{ours!r} is no type: write WORD=TYPE, where TYPE is one of {', '.join(TYPES)}")
        return {word: ours.lower() for word, ours in given.items()}

    @model_validator(mode="after")
    def _sound(self) -> Self:
        self.time_style()
        self.model_dump_json()
        if self.encoding:
            encoding.known(self.encoding)
        if "id" in self.set:
            raise UsageError("an id cannot be a constant: without one, each row gets an id of its own")
        return self

    def time_style(self) -> times.Style:
        step = parse_duration(self.step) if self.step else None
        start = parse_bound(self.start) if self.start else 0
        return times.Style(times.known_zone(self.timezone or "UTC"), self.date_order, step, start)

    def given(self) -> dict[str, Any]:
        return self.model_dump(exclude_defaults=True)

    def over(self, base: "Mapping") -> "Mapping":
        """`base`, with what this one says in its place."""
        merged = base.given()
        merged["map"] = {field: column for field, column in base.map.items() if field not in self.set}
        merged["set"] = {field: value for field, value in base.set.items() if field not in self.map}
        for key, value in self.given().items():
            merged[key] = merged.get(key, {}) | value if isinstance(value, dict) else value
        return mapping_of(merged)


def mapping_of(given: object) -> Mapping:
    """From parsed JSON, or from its text."""
    try:
        return Mapping.model_validate_json(given) if isinstance(given, str | bytes) else Mapping.model_validate(given)
    except ValidationError as error:
        problems = (
            ": ".join(filter(None, (".".join(map(str, each["loc"])), each["msg"].removeprefix("Value error, "))))
            for each in error.errors()
        )
        raise UsageError("; ".join(problems)) from None
