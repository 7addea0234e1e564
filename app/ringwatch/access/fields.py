"""Kinds of value that several requests and records share."""

import secrets
from datetime import datetime
from typing import Annotated, Any

from pydantic import BeforeValidator, StringConstraints

from ringwatch.domain.times import now, to_datetime


def _from_micros(value: Any) -> Any:
    return to_datetime(value) if isinstance(value, int) else value


Moment = Annotated[datetime, BeforeValidator(_from_micros)]
"""A time in a record, which reads the microseconds that the database holds."""

Label = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Remark = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=20_000)]

SLUG = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,99}$"


def new_id(prefix: str) -> str:
    """Ids sort by time."""
    return f"{prefix}_{now():014x}{secrets.token_hex(4)}"
