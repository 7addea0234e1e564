"""Evidence packs."""

from collections.abc import Callable
from typing import Any, Literal

from fastapi import APIRouter, Response

from ringwatch.alerts.evidence import formats, pack
from ringwatch.alerts.evidence.pack import Pack
from ringwatch.api.deps import Service, Viewer

router = APIRouter(prefix="/v1")

Format = Literal["json", "html", "csv"]

_RESPONSES: dict[int | str, dict[str, Any]] = {200: {"model": Pack, "content": {"text/html": {}, "text/csv": {}}}}
_WRITERS: dict[Format, tuple[str, Callable[[Pack], str]]] = {
    "json": ("application/json", Pack.model_dump_json),
    "html": ("text/html", formats.as_html),
    "csv": ("text/csv", formats.as_csv),
}


@router.get("/alerts/{id}/evidence", tags=["alerts"], responses=_RESPONSES)
def alert_evidence(id: str, service: Service, caller: Viewer, format: Format = "json") -> Response:
    """The narrative, drawing, payments, template, parameters and history of an alert, in one file."""
    return _file(pack.of_alert(service.graph, id, caller.name), format)


@router.get("/cases/{id}/evidence", tags=["cases"], responses=_RESPONSES)
def case_evidence(id: str, service: Service, caller: Viewer, format: Format = "json") -> Response:
    """The evidence of every alert in a case, after the case's own drawing and history."""
    return _file(pack.of_case(service.graph, id, caller.name), format)


def _file(made: Pack, format: Format) -> Response:
    media_type, write = _WRITERS[format]
    headers = {
        # The name holds our own id, and never a user's text.
        "Content-Disposition": f'{"attachment" if format == "csv" else "inline"}; filename="{made.id}.{format}"',
        "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-store",
    }
    return Response(write(made), headers=headers, media_type=media_type)
