"""Customers marked as bad, from whom the `seed_expansion` detector starts."""

from fastapi import APIRouter

from ringwatch.alerts import marks
from ringwatch.api.deps import Cursor, Investigator, Limit, Service, Viewer
from ringwatch.domain.errors import NotFoundError
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.graph import seeds
from ringwatch.graph.seeds import Seed

router = APIRouter(prefix="/v1/seeds", tags=["expansion"])


@router.get("")
def list_seeds(service: Service, _: Viewer, limit: Limit = 50, cursor: Cursor = None) -> Page[Seed]:
    """Marked customers, by id, with what marked them."""
    [after] = read_cursor(cursor, str) if cursor else [None]
    return page_of(seeds.listed(service.graph, after=after, limit=limit + 1), limit, lambda seed: [seed.id])


@router.put("/{customer:path}", status_code=204)
def mark_seed(customer: str, service: Service, caller: Investigator) -> None:
    """Mark a customer as bad."""
    service.graph.writing(lambda tx: marks.mark(tx, [customer], caller.name))


@router.delete("/{customer:path}", status_code=204)
def unmark_seed(customer: str, service: Service, caller: Investigator) -> None:
    """Take every mark off a customer."""
    if not service.graph.writing(lambda tx: marks.unmark(tx, [customer], caller.name)):
        raise NotFoundError(f"{customer!r} is not marked")
