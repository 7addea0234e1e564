"""Publishes new and reopened alerts from the outbox."""

import json

from confluent_kafka import Producer

from ringwatch.alerts import outbox
from ringwatch.graph.client import Graph
from ringwatch.stream.clients import ANSWER_SECONDS, Outgoing, send

DESTINATION = "kafka:alerts"
EVENTS_PER_CLAIM = 500


def subscribe(graph: Graph) -> None:
    graph.writing(lambda tx: outbox.subscribe(tx, DESTINATION, ["alert.created", "alert.reopened"]))


def unsubscribe(graph: Graph) -> None:
    graph.writing(lambda tx: outbox.unsubscribe(tx, DESTINATION))


def publish(graph: Graph, client: Producer, topic: str) -> int:
    """Send some of the events that are due, and return how many were stored by Kafka."""
    events = outbox.claim(graph, DESTINATION, limit=EVENTS_PER_CLAIM, seconds=2 * ANSWER_SECONDS)
    errors = dict(zip(events, send(client, [_message(topic, event) for event in events]), strict=True))
    sent = [event for event, error in errors.items() if error is None]
    outbox.acknowledge(graph, DESTINATION, sent)
    outbox.put_back(graph, DESTINATION, {event: error for event, error in errors.items() if error})
    return len(sent)


def _message(topic: str, event: outbox.Event) -> Outgoing:
    brief = json.loads(event.body) | {"data": {"id": event.subject}}
    headers = [("ringwatch-event-id", event.id)]
    return Outgoing(topic, event.subject.encode(), event.body.encode(), headers, shorter=json.dumps(brief).encode())
