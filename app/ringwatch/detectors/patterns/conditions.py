"""A pattern's `vN.why_not.toml`: how far each condition may be loosened, and the words for missing it."""

import math
import tomllib
from collections.abc import Mapping
from typing import Any, Self

from jinja2 import TemplateError
from pydantic import Field, ValidationError

from ringwatch.detectors.manifest import Parameter, Strict, Template
from ringwatch.detectors.patterns.matches import SENTENCES
from ringwatch.domain.errors import InvalidInputError
from ringwatch.domain.times import SECOND


class Condition(Strict):
    """A boolean is loosened by switching it on. Any other type needs one of the three bounds."""

    message: str
    up_to: float | None = None
    down_to: float | None = None
    times: int | None = Field(default=None, ge=2)
    step: float = Field(default=0.001, gt=0)
    """How finely a `number` is searched."""

    def loosest(self, parameter: Parameter, given: Any) -> Any:
        """`given` itself where it is as loose already."""
        if parameter.type == "boolean":
            return True
        if given is None:
            return None
        value: Any
        if self.down_to is not None:
            value = min(given, self.down_to)
        else:
            value = max(given * (self.times or 1), self.up_to or given)
        if parameter.max is not None:
            greatest: Any = parameter.read(parameter.max)
            value = min(value, greatest)
        return float(value) if parameter.type == "number" else int(value)

    def between(self, parameter: Parameter, one: Any, other: Any) -> Any:
        """A round value about halfway, or None when there is none strictly between the two."""
        if parameter.type == "boolean" or one is None or other is None:
            return None
        step = {"number": self.step, "duration": SECOND}.get(parameter.type, 1)
        low, high = sorted((one, other))
        first, last = math.floor(low / step + 1e-6) + 1, math.ceil(high / step - 1e-6) - 1
        middle = round((first + last) // 2 * step, 12)
        return middle if first <= last and low < middle < high else None


class Conditions(Strict):
    otherwise: str
    """What to say when nothing comes near."""
    out_of_order: str | None = None
    """The words for a row of `vN.why_not.cypher`."""
    conditions: dict[str, Condition] = Field(default_factory=dict)

    @classmethod
    def of(cls, template: Template, version: int) -> Self:
        place = template.folder / f"v{version}.why_not.toml"
        try:
            read = cls.model_validate(tomllib.loads(template.text(version, "why_not.toml")))
        except (tomllib.TOMLDecodeError, ValidationError) as error:
            raise InvalidInputError(f"{place}: {error}") from None
        for name in read.conditions:
            if name not in template.manifest.params or template.manifest.params[name].type == "choice":
                raise InvalidInputError(f"{place}: {name!r} is not a parameter that can be loosened")
        return read


def sentence(text: str, values: Mapping[str, Any]) -> str:
    try:
        return " ".join(SENTENCES.from_string(text).render(values).split())
    except TemplateError as error:
        raise InvalidInputError(f"a why-not message cannot be filled in: {error}") from None
