"""Models of the learned score. `ringwatch train` makes them."""

from fastapi import APIRouter

from ringwatch.api.deps import Cursor, Limit, Service, Viewer
from ringwatch.detectors.syndicates.learning import models
from ringwatch.detectors.syndicates.learning.models import Model
from ringwatch.domain.paging import Page, page_of, read_cursor

router = APIRouter(prefix="/v1/models", tags=["syndicates"])


@router.get("")
def list_models(service: Service, _: Viewer, limit: Limit = 50, cursor: Cursor = None) -> Page[Model]:
    """Models, newest first. Sweeps score with the one that is `in_use`."""
    [before] = read_cursor(cursor, int) if cursor else [2**62]
    return page_of(models.listed(service.graph, before=before, limit=limit + 1), limit, lambda model: [model.version])


@router.get("/{version}")
def get_model(version: int, service: Service, _: Viewer) -> Model:
    """One model, with its features and how it did on held-out customers."""
    return models.get(service.graph, version)
