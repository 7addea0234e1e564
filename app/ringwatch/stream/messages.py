"""From Kafka messages to payments, and from bad ones to dead letters."""

from collections.abc import Sequence

import polars as pl
from confluent_kafka import Message

from ringwatch.domain.errors import InvalidInputError
from ringwatch.ingest import objects
from ringwatch.ingest.batch import Rejection
from ringwatch.ingest.columns.text import clean_text
from ringwatch.stream.clients import Outgoing


def place(message: Message) -> str:
    return f"{message.topic()}/{message.partition()}/{message.offset()}"


def payments(messages: Sequence[Message]) -> tuple[pl.DataFrame, list[Rejection]]:
    """Each message is one JSON object. A row's line is its message's position, from 1."""
    decoded, unreadable = [], {}
    for line, message in enumerate(messages, start=1):
        try:
            given = objects.decode(message.value() or b"")
        except InvalidInputError as error:
            given, unreadable[line] = None, Rejection(line, None, str(error))
        decoded.append(given)
    batch, rejections = objects.validate(decoded)
    # Batches differ when messages are delivered again, so a repeat number cannot tell two equal payments apart.
    # The message's place in the topic can.
    ids = [
        id_ if _has_id(decoded[line - 1]) else f"{id_.rpartition('-')[0]}-{place(messages[line - 1])}"
        for id_, line in batch.select("id", "line").iter_rows()
    ]
    return batch.with_columns(id=pl.Series(ids, dtype=pl.String)), [
        unreadable.get(each.line, each) for each in rejections
    ]


def dead_letter(topic: str, message: Message, field: str | None, reason: str) -> Outgoing:
    """The message as it came, so that it can be mended and sent again."""
    headers = [("ringwatch-reason", reason), ("ringwatch-field", field or ""), ("ringwatch-source", place(message))]
    headers = [(name, text.encode(errors="backslashreplace").decode()) for name, text in headers]
    return Outgoing(topic, message.key(), message.value(), headers, shorter=None)


def _has_id(given: dict[str, object]) -> bool:
    return given.get("id") is not None and bool(clean_text(str(given["id"])))
