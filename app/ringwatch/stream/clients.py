"""Kafka clients. Each `RINGWATCH_KAFKA_A_B` setting is passed on as librdkafka's `a.b`, TLS and SASL included."""

import logging
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from confluent_kafka import Consumer, KafkaError, KafkaException, Producer
from confluent_kafka.admin import AdminClient
from confluent_kafka.cimpl import NewTopic
from dotenv import dotenv_values

from ringwatch.domain.errors import UnavailableError, UsageError

PREFIX = "RINGWATCH_KAFKA_"
ANSWER_SECONDS = 15

# Every setting goes to every client, and librdkafka remarks on those meant for another kind.
log = logging.getLogger(__name__)
log.addFilter(lambda record: "CONFWARN" not in record.getMessage())

T = TypeVar("T")


@dataclass(frozen=True)
class Outgoing:
    topic: str
    key: bytes | None
    value: bytes | None
    headers: Sequence[tuple[str, str]]
    shorter: bytes | None
    """Sent in place of a value that is too large for the topic."""


def configuration() -> dict[str, Any]:
    given = {name.upper(): value for name, value in {**dotenv_values(".env"), **os.environ}.items() if value}
    passed = {
        name.removeprefix(PREFIX).lower().replace("_", "."): value
        for name, value in given.items()
        if name.startswith(PREFIX)
    }
    if "bootstrap.servers" not in passed:
        raise UsageError(f"set {PREFIX}BOOTSTRAP_SERVERS to the brokers' addresses, such as 127.0.0.1:9092")
    return {"client.id": "ringwatch", "enable.metrics.push": False, **passed}


def consumer(config: dict[str, Any], group: str) -> Consumer:
    usual = {"auto.offset.reset": "earliest", "topic.metadata.refresh.interval.ms": 10_000}
    return _made(Consumer, {**usual, **config, "group.id": group, "enable.auto.commit": False})


def producer(config: dict[str, Any]) -> Producer:
    return _made(Producer, {**config, "enable.idempotence": True, "message.timeout.ms": ANSWER_SECONDS * 1000})


def prepare(config: dict[str, Any], source: str, outputs: Iterable[str]) -> None:
    """Fail now if the brokers or the payments' topic are not there, and create missing output topics where allowed."""
    faults: list[KafkaError] = []
    admin = _made(AdminClient, {**config, "error_cb": faults.append})
    try:
        topics = admin.list_topics(timeout=ANSWER_SECONDS).topics
    except KafkaException as error:
        admin.poll(0)
        raise UnavailableError(
            f"Kafka at {config['bootstrap.servers']} does not answer: {(faults or error.args)[0].str()}"
        ) from None
    if source not in topics:
        raise UnavailableError(f"Kafka has no topic {source!r} that this client may read: create it, or give --topic")
    if missing := [NewTopic(name, -1, -1) for name in outputs if name not in topics]:
        for creation in admin.create_topics(missing, request_timeout=ANSWER_SECONDS).values():
            # Another consumer was first, or we may not. In the second case the first send says so.
            with suppress(KafkaException):
                creation.result()


def send(client: Producer, messages: Sequence[Outgoing]) -> list[str | None]:
    """Wait until each message is stored or has failed. Returns the error of each, or None."""
    errors = _send(client, messages, [message.value for message in messages])
    large = [at for at, error in errors.items() if error and error.code() == KafkaError.MSG_SIZE_TOO_LARGE]
    again = _send(client, [messages[at] for at in large], [messages[at].shorter for at in large])
    errors.update((at, again[place]) for place, at in enumerate(large))
    return [error.str() if (error := errors[at]) else None for at in range(len(messages))]


def _send(
    client: Producer, messages: Sequence[Outgoing], values: Sequence[bytes | None]
) -> dict[int, KafkaError | None]:
    errors: dict[int, KafkaError | None] = {}

    def report(at: int, error: KafkaError | None, _: object) -> None:
        errors[at] = error

    for at, (message, value) in enumerate(zip(messages, values, strict=True)):
        try:
            client.produce(
                message.topic, value, message.key, headers=[*message.headers], on_delivery=partial(report, at)
            )
        except KafkaException as error:
            errors[at] = error.args[0]
    client.flush()
    return errors


def _made(kind: Callable[..., T], config: dict[str, Any]) -> T:
    try:
        return kind({**config, "logger": log})
    except KafkaException as error:
        raise UsageError(f"a {PREFIX}* setting is wrong: {error.args[0].str()}") from None
