"""Large request bodies, read only after the key is checked and only up to a limit."""

from fastapi import Request
from starlette.types import Message

from ringwatch.domain.errors import InvalidInputError, TooLargeError


def limited(request: Request, limit: int) -> Request:
    """The same request, whose body is refused as soon as it is known to pass `limit` bytes."""
    refusal = TooLargeError(f"the request is larger than {limit // 2**20:,} MiB, which is the limit")
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > limit:
        raise refusal
    seen = 0

    async def receive() -> Message:
        nonlocal seen
        message = await request.receive()
        if message["type"] == "http.disconnect":
            raise InvalidInputError("the connection closed before the request was complete")
        if (seen := seen + len(message.get("body", b""))) > limit:
            raise refusal
        return message

    return Request(request.scope, receive)
