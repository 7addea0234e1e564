"""For Prometheus. No key is needed, and no customer is named."""

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from ringwatch.api.deps import Service
from ringwatch.operations.metrics import Metrics

router = APIRouter(tags=["operations"])


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(service: Service) -> Response:
    """Intake, sweeps, schedules, alerts and the outbox. It answers when the database does not, and says so."""
    return Response(generate_latest(Metrics(service.graph)), media_type=CONTENT_TYPE_LATEST)
