"""Exchange rates, by which patterns compare amounts across currencies."""

from fastapi import APIRouter

from ringwatch.api.deps import Anyone, Cursor, Ingester, Limit, Service
from ringwatch.domain.paging import Page, page_of, read_cursor
from ringwatch.ingest import rates
from ringwatch.ingest.rates import Rate, Stored

router = APIRouter(prefix="/v1/rates", tags=["rates"])


@router.get("")
def list_rates(service: Service, _: Anyone, limit: Limit = 200, cursor: Cursor = None) -> Page[Rate]:
    """The stored rates, by currency and date."""
    after = tuple(read_cursor(cursor, str, int)) if cursor else ()
    found = [rate for rate in rates.listed(service.graph) if (rate.currency, rate.day) > after]
    found.sort(key=lambda rate: (rate.currency, rate.day))
    return page_of(found[: limit + 1], limit, lambda rate: [rate.currency, rate.day])


@router.post("")
def add_rates(given: list[Rate], service: Service, caller: Ingester) -> Stored:
    """Add rates, each in place of any with its currency and date. The base currency needs a rate too: 1."""
    return rates.store(service.graph, given, by=caller.name)


@router.put("")
def replace_rates(given: list[Rate], service: Service, caller: Ingester) -> Stored:
    """Replace all rates. An empty array removes them."""
    return rates.store(service.graph, given, by=caller.name, replace=True)
