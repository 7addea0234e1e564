"""Sends what is due. Webhooks are served side by side in short rounds, so a slow one holds up no other for long."""

import asyncio
import logging
import socket
import time
from datetime import UTC, datetime

import httpx
from standardwebhooks.webhooks import Webhook

from ringwatch.alerts import outbox
from ringwatch.alerts.outbox import Event
from ringwatch.alerts.webhooks.addresses import Options, require_public
from ringwatch.domain.errors import UsageError
from ringwatch.graph.client import Graph, Row
from ringwatch.settings import read

ANSWER_SECONDS = 15.0
ROUND_SECONDS = 3.0
CLAIM_SECONDS = 30.0
EVENTS_PER_ROUND = 200
ERRORS_PER_ROUND = 5

Errors = dict[Event, str | None]
"""For each event that was tried, why it did not arrive, or None if it did."""

log = logging.getLogger(__name__)
# It logs each address, and a webhook's path is often a secret.
logging.getLogger("httpx").setLevel(logging.WARNING)


def deliver(graph: Graph) -> None:
    """Return when nothing is due. A webhook that gives errors is left alone until the next call."""
    allow_private, failing = read(Options).webhook_allow_private, set[str]()
    while claims := _claims(graph, failing):
        for (webhook, events), tried in zip(claims, asyncio.run(_round(claims, allow_private)), strict=True):
            name, arrived = webhook["name"], {event for event, error in tried.items() if error is None}
            outbox.acknowledge(graph, name, arrived)
            outbox.put_back(graph, name, {event: tried.get(event) for event in events if event not in arrived})
            if error := next(filter(None, tried.values()), None):
                failing.add(name)
                log.warning("%s: %r", name, error)


def _claims(graph: Graph, but: set[str]) -> list[tuple[Row, list[Event]]]:
    webhooks = [row["webhook"] for row in graph.read("webhooks/all", name=None) if row["webhook"]["name"] not in but]
    taken = [outbox.claim(graph, each["name"], limit=EVENTS_PER_ROUND, seconds=CLAIM_SECONDS) for each in webhooks]
    return [(webhook, events) for webhook, events in zip(webhooks, taken, strict=True) if events]


async def _round(claims: list[tuple[Row, list[Event]]], allow_private: bool) -> list[Errors]:
    return await asyncio.gather(*(_serve(webhook, events, allow_private) for webhook, events in claims))


async def _serve(webhook: Row, events: list[Event], allow_private: bool) -> Errors:
    url, end = httpx.URL(webhook["url"]), time.monotonic() + ROUND_SECONDS
    tried: Errors = {}
    addresses: list[str] = []
    # A proxy from the environment would look the name up again, past the check.
    async with httpx.AsyncClient(verify=httpx.create_ssl_context(), trust_env=False, timeout=None) as client:
        for event in events:
            try:
                async with asyncio.timeout(ANSWER_SECONDS):
                    addresses = addresses or await _addresses(url, allow_private)
                    tried[event] = _fault(await _post(client, url, addresses, event, webhook["secret"]))
            except TimeoutError:
                return tried | {event: f"no answer within {ANSWER_SECONDS:g} seconds"}
            except (UsageError, OSError, httpx.HTTPError, httpx.InvalidURL) as error:
                return tried | {event: (str(error) or type(error).__name__)[:500]}
            if time.monotonic() > end or sum(map(bool, tried.values())) >= ERRORS_PER_ROUND:
                break
    return tried


async def _addresses(url: httpx.URL, allow_private: bool) -> list[str]:
    found = await asyncio.get_running_loop().getaddrinfo(url.raw_host, None, type=socket.SOCK_STREAM)
    addresses = list(dict.fromkeys(str(each[4][0]) for each in found))
    if not allow_private:
        require_public(addresses)
    return addresses


async def _post(client: httpx.AsyncClient, url: httpx.URL, addresses: list[str], event: Event, secret: str) -> int:
    """Connects to an address that was checked, not to the name, whose next look-up could give another."""
    moment = datetime.now(UTC)
    request = client.build_request(
        "POST",
        url.copy_with(host=addresses[0]),
        content=event.body,
        headers={
            "Host": url.netloc.decode(),
            "Content-Type": "application/json",
            "User-Agent": "ringwatch",
            "webhook-id": event.id,
            "webhook-timestamp": str(int(moment.timestamp())),
            "webhook-signature": Webhook(secret).sign(event.id, moment, event.body),
        },
        timeout=httpx.Timeout(None, connect=ANSWER_SECONDS / 3 if addresses[1:] else None),
        extensions={"sni_hostname": url.raw_host.decode()},
    )
    try:
        response = await client.send(request, stream=True, follow_redirects=False)
    except (httpx.ConnectError, httpx.ConnectTimeout):
        if not addresses[1:]:
            raise
        return await _post(client, url, addresses[1:], event, secret)
    # The body is of no use and may be endless. Reading a short one lets the connection serve the next event.
    try:
        if response.headers.get("Content-Length", "").isdecimal() and len(response.headers["Content-Length"]) < 5:
            async for _ in response.aiter_raw():
                pass
    finally:
        await response.aclose()
    return response.status_code


def _fault(status: int) -> str | None:
    if 200 <= status < 300:
        return None
    return f"answered {status}" + (", and redirects are not followed" if 300 <= status < 400 else "")
