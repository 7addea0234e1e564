"""Puts the service together."""

import importlib
import pkgutil
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI

from ringwatch.api import problems, routes
from ringwatch.api.background import Background
from ringwatch.api.body_limit import BodyLimit
from ringwatch.sweeps.context import Context


def create_app(context: Context) -> FastAPI:
    modules = [
        importlib.import_module(f"{routes.__name__}.{each.name}") for each in pkgutil.iter_modules(routes.__path__)
    ]

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        background = Background(context, [chore for module in modules for chore in getattr(module, "CHORES", ())])
        app.state.background = background
        background.start()
        try:
            yield
        finally:
            background.stop()

    app = FastAPI(
        title="ringwatch",
        version=version("ringwatch"),
        summary="Finds fraud rings in payments, and explains each alert.",
        lifespan=lifespan,
        responses=problems.RESPONSES,
        docs_url=None,
        redoc_url=None,
    )
    app.state.context = context
    problems.install(app)
    app.add_middleware(BodyLimit)
    for module in modules:
        app.include_router(module.router)
    return app
