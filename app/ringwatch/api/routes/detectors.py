"""What can be swept for."""

from fastapi import APIRouter

from ringwatch.api.deps import Service, Viewer
from ringwatch.detectors.description import Description, describe
from ringwatch.domain.errors import NotFoundError
from ringwatch.domain.paging import Page

router = APIRouter(prefix="/v1/detectors", tags=["detectors"])


@router.get("")
def list_detectors(service: Service, _: Viewer) -> Page[Description]:
    """Every detector, with its versions, its parameters and notes for the investigator."""
    return Page(items=[describe(template) for template in service.catalog.templates.values()], next=None)


@router.get("/{name}")
def get_detector(name: str, service: Service, _: Viewer) -> Description:
    """One detector."""
    if name not in service.catalog.templates:
        raise NotFoundError(f"there is no detector {name!r}")
    return describe(service.catalog.templates[name])
