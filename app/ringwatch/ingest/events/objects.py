"""Events that programs send as JSON objects with our own field names. Nothing is detected here."""

import re
from collections.abc import Sequence
from typing import Any

from ringwatch.domain.errors import TooLargeError
from ringwatch.ingest.columns import times
from ringwatch.ingest.events.log import FIELDS, BadEventError, Log, event_of, required, text_of
from ringwatch.ingest.readers.encoding import UNDECODED
from ringwatch.ingest.readers.records import Repeated

MOST_IN_A_REQUEST = 50_000
KEYS = (*FIELDS, "id", "last")
_WHOLE_DAY = re.compile(r"|\d{4}-?\d\d-?\d\d")


def read_objects(objects: Sequence[Any], case: str | None = None) -> Log:
    """An event's line is its position, from 1. With `case`, all belong to that one. `last` finishes a case."""
    if len(objects) > MOST_IN_A_REQUEST:
        raise TooLargeError(f"there are more than {MOST_IN_A_REQUEST:,} events, which is the limit")
    log, finished = Log(), set()
    for line, given in enumerate(objects, 1):
        try:
            cells = _cells(given)
            id_ = required("case", case or cells["case"])
            time, start = (_time(name, cells[name]) for name in ("time", "start"))
            event = event_of(cells["activity"], cells["lifecycle"], time, start, cells["resource"], cells["instance"])
        except BadEventError as error:
            log.reject(line, error)
            continue
        trace = log.trace(id_)
        log.link(trace, cells["customer"], cells["payment"])
        exact = cells["id"] or not _WHOLE_DAY.fullmatch(cells["time"] or "")
        log.add(trace, [event._replace(id=cells["id"])], [0 if exact else None])
        if given.get("last"):
            finished.add(id_)
    log.close()
    for trace in log.traces.values():
        trace.finished = trace.id in finished
    return log


def _cells(given: Any) -> dict[str, str | None]:
    if not isinstance(given, dict):
        raise BadEventError(None, "it is not a JSON object")
    if isinstance(given, Repeated):
        raise BadEventError(None, f"the key {given.key!r} has two values")
    # A misspelt `time` would otherwise switch the time checks off unseen.
    if unknown := given.keys() - KEYS:
        raise BadEventError(None, f"{min(unknown)[:60]!a} is no field of an event; the fields are {', '.join(KEYS)}")
    if not isinstance(given.get("last", False), bool):
        raise BadEventError("last", "it is neither true nor false")
    cells = {}
    for name in KEYS[:-1]:
        value = given.get(name)
        if isinstance(value, bool) or not isinstance(value, str | int | float | None):
            raise BadEventError(name, "it is neither text nor a number")
        if UNDECODED.search(text := "" if value is None else str(value)):
            raise BadEventError(name, "it holds half of a surrogate pair, which is not text")
        cells[name] = text_of(name, text)
    return cells


def _time(name: str, text: str | None) -> int | None:
    try:
        return None if text is None else times.parse_one(text)
    except ValueError as error:
        raise BadEventError(name, str(error)) from None
