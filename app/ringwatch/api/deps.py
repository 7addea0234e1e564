"""What a route asks for: the service's context, a caller with the right role, and paging."""

from collections.abc import Callable
from typing import Annotated

from fastapi import Depends, HTTPException, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from ringwatch.access import keys
from ringwatch.access.keys import Caller, Role
from ringwatch.domain.errors import ForbiddenError
from ringwatch.sweeps.context import Context

_bearer = HTTPBearer(auto_error=False, description="An API key.")


async def _context(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


Service = Annotated[Context, Depends(_context)]


def _caller(service: Service, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]) -> Caller:
    if given is None:
        # Not an UnauthorizedError, which counts as a failed sign-in: nothing was guessed.
        raise HTTPException(401, "send an API key in the header `Authorization: Bearer KEY`")
    return keys.identify(service.graph, service.settings, given.credentials)


Anyone = Annotated[Caller, Depends(_caller)]


def _having(*roles: Role) -> Callable[[Caller], Caller]:
    def check(caller: Anyone) -> Caller:
        if caller.role not in roles:
            raise ForbiddenError(f"this needs the role {' or '.join(roles)}, and the key has {caller.role}")
        return caller

    return check


Viewer = Annotated[Caller, Depends(_having("viewer", "investigator", "admin"))]
Investigator = Annotated[Caller, Depends(_having("investigator", "admin"))]
Ingester = Annotated[Caller, Depends(_having("ingest", "admin"))]
Admin = Annotated[Caller, Depends(_having("admin"))]

Limit = Annotated[int, Query(ge=1, le=1000, description="The most items in one page.")]
Cursor = Annotated[str | None, Query(max_length=4000, description="The `next` of the page before.")]
Wait = Annotated[bool, Query(description="Answer when the work is done, instead of at once with 202.")]
