"""Bounds the bodies that FastAPI reads, which it does before it checks the key.

A route that takes more, such as an upload, declares no body and reads its own through `bodies.limited`.
"""

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MOST_BYTES = 4 * 2**20


class BodyLimit:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        seen = 0

        async def counted() -> Message:
            nonlocal seen
            # The route is known by the time that anything reads.
            if getattr(scope.get("route"), "body_field", None) is None:
                return await receive()
            declared = Headers(scope=scope).get("content-length", "")
            _check(int(declared) if declared.isdecimal() else 0)
            message = await receive()
            _check(seen := seen + len(message.get("body", b"")))
            return message

        await self._app(scope, counted if scope["type"] == "http" else receive, send)


def _check(size: int) -> None:
    if size > MOST_BYTES:
        # FastAPI would turn an error of any other class into a bare 400.
        raise HTTPException(413, f"the request is larger than {MOST_BYTES // 2**20} MiB, which is the limit")
