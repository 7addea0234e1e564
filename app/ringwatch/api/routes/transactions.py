"""Payments from other programs."""

from functools import lru_cache
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool

from ringwatch.api.background import Chore
from ringwatch.api.bodies import limited
from ringwatch.api.deps import Ingester, Service
from ringwatch.domain.errors import InvalidInputError
from ringwatch.domain.transaction import FIELDS, TYPES
from ringwatch.ingest import limits, objects, outcome
from ringwatch.ingest.outcome import Outcome
from ringwatch.sweeps.context import Context
from ringwatch.sweeps.screening import Screened, Screener

router = APIRouter(prefix="/v1/transactions", tags=["transactions"])

# The body is parsed here rather than by FastAPI, which would make floats of its numbers and refuse all rows for one.
_PAYMENT = {
    "type": "object",
    "required": ["time", "sender", "receiver", "amount"],
    "properties": {field: {"type": "string"} for field in FIELDS}
    | {"time": {"type": ["string", "number"]}, "amount": {"type": ["string", "number"]}, "type": {"enum": list(TYPES)}},
}
_EXAMPLE = [{"id": "t-1", "time": "2025-03-04T10:30:00Z", "sender": "c-7", "receiver": "shop-2", "amount": "100.10"}]
_CONTENT = {"application/json": {"schema": {"type": "array", "items": _PAYMENT}, "example": _EXAMPLE}}
BODY: dict[str, Any] = {"requestBody": {"required": True, "content": _CONTENT}}


_screener = lru_cache(maxsize=1)(Screener)

CHORES = [Chore(lambda context: _screener(context).warm_up(), every_seconds=600)]


class ScreenedOutcome(Screened, Outcome):
    pass


@router.post("", openapi_extra=BODY)
async def add_transactions(
    request: Request,
    service: Service,
    _: Ingester,
    screen: Annotated[bool, Query(description="Run the patterns at once, and answer with `alerts`.")] = False,
) -> ScreenedOutcome | Outcome:
    """Store payments. The good ones are stored even when others are rejected, so read `rejected`.

    An error's `line` is the payment's position in the array, from 1. Sending a request again adds nothing.
    When screening, no alerts is a clean result only if `screening.status` is `completed`.
    """
    body = await limited(request, limits.REQUEST_BYTES).body()
    return await run_in_threadpool(_store, service, body, screen)


def _store(context: Context, body: bytes, screen: bool) -> Outcome:
    screener = _screener(context) if screen else None
    payments = objects.decode(body)
    if not isinstance(payments, list):
        raise InvalidInputError("the body must be a JSON array of payments")
    batch, rejections = objects.validate(payments)
    stored = outcome.store(context.graph, batch, rejections, source="http")
    return ScreenedOutcome(**dict(stored), **dict(screener.screen(batch, stored))) if screener else stored
