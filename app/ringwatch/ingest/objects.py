"""Payments that programs send as JSON objects with our own field names.

Nothing is detected here, since a message must read the same whichever others come with it: a time is ISO 8601 or an
epoch, and an amount a plain number. Going row by row costs microseconds, where a column's parser costs milliseconds.
"""

import json
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import polars as pl

from ringwatch.domain.errors import InvalidInputError, TooLargeError
from ringwatch.domain.transaction import FIELDS
from ringwatch.ingest import ids, limits, words
from ringwatch.ingest.batch import SCHEMA, Rejection
from ringwatch.ingest.columns import amounts, text, times
from ringwatch.ingest.readers.encoding import UNDECODED
from ringwatch.ingest.readers.records import DECODER, TOO_DEEP, Repeated
from ringwatch.ingest.validation import EMPTY, NO_TYPE

_REQUIRED = ("time", "sender", "receiver", "amount")


def decode(body: bytes) -> Any:
    """JSON whose numbers keep their digits: they come back as text."""
    if len(body) > limits.REQUEST_BYTES:
        raise TooLargeError(f"the JSON is longer than {limits.REQUEST_BYTES // limits.MIB} MiB, which is the limit")
    try:
        return DECODER.decode(body.decode(json.detect_encoding(body)))
    except RecursionError:
        raise InvalidInputError(TOO_DEEP) from None
    except ValueError as error:
        raise InvalidInputError(f"it is not valid JSON: {error}") from None


def validate(objects: Sequence[Any]) -> tuple[pl.DataFrame, list[Rejection]]:
    """A payment's line is its position, from 1. Repeats are numbered within this one call."""
    if len(objects) > limits.REQUEST_PAYMENTS:
        raise TooLargeError(f"there are more than {limits.REQUEST_PAYMENTS:,} payments, which is the limit")
    payments, rejections = [], []
    repeats = Counter[str]()
    for line, given in enumerate(objects, 1):
        payment = _payment(given, line)
        if isinstance(payment, Rejection):
            rejections.append(payment)
            continue
        if payment["id"] is None:
            repeats[digest := ids.digest(payment)] += 1
            payment["id"] = f"{digest}-{repeats[digest]}"
        payments.append((*payment.values(), None, line))
    return pl.DataFrame(payments, schema=SCHEMA, orient="row"), rejections


def _payment(given: Any, line: int) -> dict[str, Any] | Rejection:
    if not isinstance(given, dict):
        return Rejection(line, None, "it is not a JSON object")
    if isinstance(given, Repeated):
        return Rejection(line, None, f"the key {given.key!r} has two values")
    payment = {}
    for field in FIELDS:
        try:
            payment[field] = _value(field, given.get(field))
        except ValueError as error:
            return Rejection(line, field, str(error))
    payment["type"] = payment["type"] or ("purchase" if payment["product"] else "transfer")
    return payment


def _value(field: str, given: Any) -> str | int | None:
    if isinstance(given, bool) or not isinstance(given, str | int | float | Decimal | None):
        raise ValueError("it is neither text nor a number")
    if given is None or not (cell := text.clean_text(str(given))):
        if field in _REQUIRED:
            raise ValueError(EMPTY)
        return None
    if not cell.isascii() and UNDECODED.search(cell):
        raise ValueError("it holds half of a surrogate pair, which is not text")
    if field == "time":
        return times.parse_one(cell)
    if field == "amount":
        return amounts.parse_one(cell)
    if fault := text.fault_of(cell):
        raise ValueError(fault)
    if field == "type":
        if kind := words.TYPE_WORDS.get(cell) or words.TYPE_WORDS.get(words.word_key(cell)):
            return kind
        raise ValueError(f"{text.shown(cell)} {NO_TYPE}")
    return words.currency_code(cell) if field == "currency" else cell
