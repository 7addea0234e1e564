"""`?wait=true` for work that any service process may be doing."""

import asyncio
from collections.abc import Callable
from typing import Protocol, TypeVar

from fastapi import Request
from fastapi.concurrency import run_in_threadpool

from ringwatch.graph.client import Graph


class Work(Protocol):
    id: str

    @property
    def done(self) -> bool: ...


W = TypeVar("W", bound=Work)


async def until_done(request: Request, graph: Graph, work: W, get: Callable[[Graph, str], W]) -> W:
    """Read the record again until the work ends or the caller leaves."""
    pause = 0.02
    while not work.done and not await request.is_disconnected():
        await asyncio.sleep(pause)
        pause = min(pause * 1.5, 1.0)
        work = await run_in_threadpool(get, graph, work.id)
    return work
