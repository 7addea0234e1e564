"""A template: one folder with a manifest, and the files `vN.*` of each version."""

import hashlib
import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from ringwatch.domain.errors import InvalidInputError, UsageError
from ringwatch.domain.times import format_duration, parse_duration

NAME = r"^[a-z][a-z0-9_]{0,63}$"
_VERSIONED = re.compile(r"v([1-9][0-9]*)\.(.+)")
_RESERVED = {"from", "to", "moments", "ids", "rates", "rates_from", "day"}
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}

Value = bool | int | float | str | None


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)


class Parameter(Strict):
    type: Literal["integer", "number", "boolean", "duration", "choice"]
    default: bool | int | float | str
    description: str
    min: int | float | str | None = None
    max: int | float | str | None = None
    choices: list[str] = []
    optional: bool = False
    """Whether `none` is a value."""

    @model_validator(mode="after")
    def _default_is_valid(self) -> Self:
        self.read(self.default)
        return self

    def read(self, given: object) -> Value:
        """Check a value from JSON, or its text from a command line."""
        if self.optional and (given is None or str(given).lower() == "none"):
            return None
        value = self._convert(given)
        if self.min is not None and value < self._convert(self.min):
            raise UsageError(f"{given} is below the least value, {self.min}")
        if self.max is not None and value > self._convert(self.max):
            raise UsageError(f"{given} is above the greatest value, {self.max}")
        checked: Value = value
        return checked

    def show(self, value: Any) -> Value:
        """The spelling that `read` takes back."""
        shown: Value = format_duration(value) if self.type == "duration" and value is not None else value
        return shown

    def _convert(self, given: object) -> Any:
        text = str(given).strip()
        match self.type:
            case "duration":
                return parse_duration(given)
            case "boolean" if text.lower() in _TRUTH:
                return _TRUTH[text.lower()]
            case "choice" if text in self.choices:
                return text
            case "integer" if re.fullmatch(r"-?[0-9]{1,18}", text):
                return int(text)
            case "number" if re.fullmatch(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", text):
                if math.isfinite(number := float(text)):
                    return number
        wanted = {
            "boolean": "true or false",
            "choice": f"one of {', '.join(self.choices)}",
            "integer": "a whole number",
            "number": "a number, such as 0.2",
        }[self.type]
        raise UsageError(f"{given!r} is not {wanted}{', or none' if self.optional else ''}")


class Notes(Strict):
    """For the investigator who gets the alert."""

    innocent_causes: list[str]
    blind_spots: list[str]
    next_steps: list[str]


class Reach(Strict):
    """The duration parameters whose sum says how far from its anchor a match can depend on a payment."""

    before: list[str] = []
    after: list[str] = []
    context: list[str] = []
    """How much further, on both sides, lie payments that can rule a match out and never make one."""


class Manifest(Strict):
    name: str = Field(pattern=NAME)
    title: str
    description: str
    engine: str = Field(default="pattern", pattern=NAME)
    version: int = Field(ge=1)
    """The version that runs unless another is asked for."""
    summary: str | None = None
    reach: Reach | None = None
    compares_amounts: bool = False
    params: dict[str, Parameter] = {}
    notes: Notes

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.engine == "pattern" and (self.summary is None or self.reach is None):
            raise ValueError("a pattern needs `summary` and `reach`")
        for name in [*self.reach.before, *self.reach.after, *self.reach.context] if self.reach else []:
            if name not in self.params or self.params[name].type != "duration" or self.params[name].optional:
                raise ValueError(f"reach names {name!r}, which is not a required duration parameter")
        for name in self.params:
            if not re.match(NAME, name):
                raise ValueError(f"parameter name {name!r} must be lower-case letters, digits and underscores")
            if self.engine == "pattern" and name in _RESERVED:
                raise ValueError(f"parameter name {name!r} is taken by the engine")
        return self


@dataclass(frozen=True)
class Template:
    manifest: Manifest
    folder: Path
    files: Mapping[int, Mapping[str, str]]
    """Per version, the text of each file, under its name after `vN.`."""

    @classmethod
    def load(cls, folder: Path) -> Self:
        path = folder / "manifest.toml"
        files: dict[int, dict[str, str]] = {}
        try:
            manifest = Manifest.model_validate(tomllib.loads(path.read_text(encoding="utf-8-sig")))
            for path in sorted(folder.iterdir()):
                if (found := _VERSIONED.fullmatch(path.name)) and path.suffix in (".cypher", ".sql", ".toml"):
                    files.setdefault(int(found[1]), {})[found[2]] = path.read_text(encoding="utf-8-sig")
        except ValidationError as error:
            problems = (f"{'.'.join(map(str, e['loc'])) or 'manifest'}: {e['msg']}" for e in error.errors())
            raise InvalidInputError(f"{path}: {'; '.join(problems)}") from None
        except (OSError, UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
            raise InvalidInputError(f"{path}: {error}") from None
        if manifest.name != folder.name:
            raise InvalidInputError(f"{folder}: the manifest's name, {manifest.name!r}, must be the folder's")
        if manifest.version not in files:
            raise InvalidInputError(f"{folder}: v{manifest.version}.cypher, the manifest's version, is missing")
        return cls(manifest, folder, files)

    @property
    def name(self) -> str:
        return self.manifest.name

    def text(self, version: int, name: str = "cypher") -> str:
        try:
            return self.files[version][name]
        except KeyError:
            raise InvalidInputError(f"{self.folder}: v{version}.{name} is missing") from None

    def hash(self, version: int) -> str:
        """Covers the files that decide what the version finds: neither the manifest's prose nor its why-not."""
        files = sorted(item for item in self.files[version].items() if not item[0].startswith("why_not."))
        return hashlib.sha256("\0".join(f"{name}\0{text}" for name, text in files).encode()).hexdigest()

    def read_params(self, given: Mapping[str, object]) -> dict[str, Any]:
        declared = self.manifest.params
        if unknown := sorted(given.keys() - declared.keys()):
            raise UsageError(f"{self.name} has no parameter {unknown[0]!r}; it has: {', '.join(declared) or 'none'}")
        params = {}
        for name, parameter in declared.items():
            try:
                params[name] = parameter.read(given.get(name, parameter.default))
            except UsageError as error:
                raise UsageError(f"{self.name}.{name}: {error}") from None
        return params

    def show_params(self, params: Mapping[str, Any]) -> dict[str, Value]:
        return {name: self.manifest.params[name].show(value) for name, value in params.items()}
