"""Webhooks as an admin sets them. Each is a destination of the outbox."""

import base64
import binascii
import secrets

from pydantic import BaseModel, ConfigDict, Field, field_validator

from ringwatch.access import audit
from ringwatch.alerts import outbox
from ringwatch.alerts.outbox import EVENT_TYPES, Backlog, EventType
from ringwatch.alerts.webhooks.addresses import Options, check_url
from ringwatch.domain.errors import NotFoundError
from ringwatch.graph.client import Graph, Row, Tx
from ringwatch.settings import read

_KIND, _SECRET = "webhook:", "whsec_"


class WebhookRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"url": "https://hooks.example/rings"}]})

    url: str = Field(max_length=2000)
    events: list[EventType] = Field(default=list(EVENT_TYPES), min_length=1)
    secret: str | None = Field(default=None, description="By default the one that it has, or else a new one.")

    @field_validator("secret")
    @classmethod
    def _is_standard(cls, secret: str | None) -> str | None:
        try:
            if secret is None or (
                secret.startswith(_SECRET) and 24 <= len(base64.b64decode(secret[len(_SECRET) :], validate=True)) <= 64
            ):
                return secret
        except binascii.Error:
            pass
        raise ValueError(f"a secret is {_SECRET} and then 24 to 64 bytes in base64")


class Webhook(Backlog):
    name: str
    url: str
    events: list[EventType]


class SavedWebhook(Webhook):
    secret: str | None = Field(description="Shown only in the answer that sets it.")


def destination(name: str) -> str:
    return _KIND + name


def put(graph: Graph, name: str, request: WebhookRequest, by: str) -> SavedWebhook:
    check_url(request.url, allow_private=read(Options).webhook_allow_private)
    key = destination(name)

    def work(tx: Tx) -> SavedWebhook:
        outbox.lock(tx, key)
        old: Row = next((row["webhook"] for row in tx.run("webhooks/all", name=key)), {})
        secret = request.secret or old.get("secret") or _SECRET + base64.b64encode(secrets.token_bytes(32)).decode()
        outbox.subscribe(tx, key, list(dict.fromkeys(request.events)))
        tx.run("webhooks/set", name=key, url=request.url, secret=secret)
        new = _stored(tx, name)
        is_new = secret != old.get("secret")
        if new != old:
            audit.record(
                tx, by, "webhook.saved", name, _terms(old) if old else None, _terms(new) | {"new_secret": is_new}
            )
        return SavedWebhook(**dict(_shown(tx, new)), secret=secret if is_new else None)

    return graph.writing(work)


def listed(graph: Graph) -> list[Webhook]:
    return graph.reading(lambda tx: [_shown(tx, row["webhook"]) for row in tx.run("webhooks/all", name=None)])


def get(graph: Graph, name: str) -> Webhook:
    return graph.reading(lambda tx: _shown(tx, _stored(tx, name)))


def delete(graph: Graph, name: str, by: str) -> None:
    def work(tx: Tx) -> None:
        outbox.lock(tx, destination(name))
        audit.record(tx, by, "webhook.deleted", name, before=_terms(_stored(tx, name)))
        outbox.unsubscribe(tx, destination(name))

    graph.writing(work)


def retry(graph: Graph, name: str, by: str) -> Webhook:
    def work(tx: Tx) -> Webhook:
        stored = _stored(tx, name)
        audit.record(tx, by, "webhook.retried", name, after={"events": outbox.retry(tx, destination(name))})
        return _shown(tx, stored)

    return graph.writing(work)


def _stored(tx: Tx, name: str) -> Row:
    for row in tx.run("webhooks/all", name=destination(name)):
        return dict(row["webhook"])
    raise NotFoundError(f"there is no webhook {name!r}")


def _shown(tx: Tx, stored: Row) -> Webhook:
    backlog = outbox.backlog(tx, stored["name"])
    return Webhook(name=stored["name"].removeprefix(_KIND), **_terms(stored), **dict(backlog))


def _terms(stored: Row) -> Row:
    return {"url": stored["url"], "events": stored["events"]}
