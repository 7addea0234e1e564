"""The console. Its files need no key; all its data comes from `/v1`, with one."""

from typing import Annotated

from fastapi import APIRouter, Body, Request, Response

from ringwatch.api.deps import Service
from ringwatch.domain.errors import NotFoundError
from ringwatch.web import files, links

router = APIRouter(include_in_schema=False)

_FILES = files.read_all()

_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "font-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    # The browser itself then refuses to read a string as markup.
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


@router.get("/")
async def index(request: Request) -> Response:
    return await static("index.html", request)


@router.get("/console/static/{path:path}")
async def static(path: str, request: Request) -> Response:
    if (file := _FILES.get(path)) is None:
        raise NotFoundError(f"the console has no file {path!r}")
    headers = _HEADERS | {"ETag": file.etag}
    if file.etag in request.headers.get("If-None-Match", ""):
        return Response(status_code=304, headers=headers)
    return Response(file.content, headers=headers, media_type=file.media_type)


@router.post("/console/sign-in")
def redeem_link(
    token: Annotated[str, Body(embed=True, max_length=100)], service: Service, response: Response
) -> dict[str, str]:
    response.headers["Cache-Control"] = "no-store"
    return {"key": links.redeem(service.graph, token)}
