"""The API's reference at /docs: Swagger UI, from our own process, so that the page makes no outside request."""

from importlib.resources import files

from fastapi import APIRouter, Response
from fastapi.openapi.docs import get_swagger_ui_html

from ringwatch.domain.errors import NotFoundError

router = APIRouter(prefix="/docs", include_in_schema=False)

_FILES = {"swagger-ui-bundle.js": "text/javascript", "swagger-ui.css": "text/css", "favicon-32x32.png": "image/png"}


@router.get("")
async def reference() -> Response:
    # Relative addresses also hold behind a proxy that adds a prefix.
    script, styles, icon = (f"docs/{name}" for name in _FILES)
    return get_swagger_ui_html(
        openapi_url="openapi.json",
        title="ringwatch API",
        swagger_js_url=script,
        swagger_css_url=styles,
        swagger_favicon_url=icon,
        swagger_ui_parameters={"validatorUrl": None},
    )


@router.get("/{name}")
def reference_file(name: str) -> Response:
    if name not in _FILES:
        raise NotFoundError(f"the reference has no file {name!r}")
    return Response((files("fastapi_swagger.resources") / name).read_bytes(), media_type=_FILES[name])
