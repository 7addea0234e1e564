"""Where events are sent."""

from typing import Annotated

from fastapi import APIRouter, Path, Response

from ringwatch.access.fields import SLUG
from ringwatch.alerts import outbox
from ringwatch.alerts.outbox import Undelivered
from ringwatch.alerts.webhooks import sender, targets
from ringwatch.alerts.webhooks.targets import SavedWebhook, Webhook, WebhookRequest
from ringwatch.api.background import Chore
from ringwatch.api.deps import Admin, Cursor, Limit, Service
from ringwatch.domain.paging import Page
from ringwatch.sweeps import notices

router = APIRouter(prefix="/v1/webhooks", tags=["webhooks"])

CHORES = [
    Chore(lambda context: sender.deliver(context.graph), every_seconds=1),
    Chore(lambda context: notices.report_abandoned(context.graph), every_seconds=15),
]

Name = Annotated[str, Path(pattern=SLUG)]


@router.put("/{name}")
def put_webhook(
    name: Name, wanted: WebhookRequest, response: Response, service: Service, caller: Admin
) -> SavedWebhook:
    """Create or change a webhook. It gets the events from now on, signed by the Standard Webhooks scheme."""
    response.headers["Cache-Control"] = "no-store"
    return targets.put(service.graph, name, wanted, caller.name)


@router.get("")
def list_webhooks(service: Service, _: Admin) -> Page[Webhook]:
    """Every webhook, with how many events it has received and how many wait."""
    return Page(items=targets.listed(service.graph), next=None)


@router.get("/{name}")
def get_webhook(name: Name, service: Service, _: Admin) -> Webhook:
    """One webhook."""
    return targets.get(service.graph, name)


@router.delete("/{name}", status_code=204)
def delete_webhook(name: Name, service: Service, caller: Admin) -> None:
    """Delete a webhook, and the events that wait for it."""
    targets.delete(service.graph, name, caller.name)


@router.get("/{name}/undelivered")
def list_undelivered(
    name: Name, service: Service, _: Admin, limit: Limit = 50, cursor: Cursor = None
) -> Page[Undelivered]:
    """The events that have not arrived, oldest first, each with its last error."""
    targets.get(service.graph, name)
    return outbox.page(service.graph, targets.destination(name), limit=limit, cursor=cursor)


@router.post("/{name}/retry")
def retry_webhook(name: Name, service: Service, caller: Admin) -> Webhook:
    """Try now every event that has had an error, those that have used up their attempts too."""
    return targets.retry(service.graph, name, caller.name)
