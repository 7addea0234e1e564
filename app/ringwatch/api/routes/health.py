"""For supervisors and load balancers. No key is needed."""

from fastapi import APIRouter

from ringwatch.api.deps import Service

router = APIRouter(tags=["operations"])


@router.get("/healthz")
async def alive() -> dict[str, str]:
    """The process is alive. It says nothing of the database."""
    return {"status": "ok"}


@router.get("/readyz")
def ready(service: Service) -> dict[str, str]:
    """The database answers. If not: 503, with the reason."""
    service.graph.ping()
    return {"status": "ok"}
