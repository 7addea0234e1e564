"""One customer. The id is a query parameter: in a path, clients and proxies would rewrite `a/../b` or `..`."""

from typing import Annotated

from fastapi import APIRouter, Query

from ringwatch.alerts import customers, neighbourhood
from ringwatch.alerts.customers import Profile
from ringwatch.alerts.neighbourhood import Counterparties, Neighbourhood
from ringwatch.alerts.payments import Payment
from ringwatch.api.deps import Cursor, Limit, Service, Viewer
from ringwatch.domain.paging import Page

router = APIRouter(prefix="/v1/customer", tags=["customers"])

Id = Annotated[str, Query(max_length=2000, description="The customer's id.")]


@router.get("")
def get_customer(id: Id, service: Service, _: Viewer) -> Profile:
    """A customer's counts, marks and measures. Their alerts are at `/v1/alerts?customer=`."""
    return customers.profile(service.graph, id)


@router.get("/payments")
def customer_payments(id: Id, service: Service, _: Viewer, limit: Limit = 50, cursor: Cursor = None) -> Page[Payment]:
    """All that they sent and received, newest first."""
    return customers.history(service.graph, id, limit=limit, cursor=cursor)


@router.get("/counterparties")
def customer_counterparties(
    id: Id, service: Service, _: Viewer, limit: Limit = 50, cursor: Cursor = None
) -> Counterparties:
    """Who they deal with, most payments first, going by their latest 5,000 payments each way."""
    return neighbourhood.counterparties(service.graph, id, limit=limit, cursor=cursor)


@router.get("/neighbourhood")
def customer_neighbourhood(
    id: Id,
    service: Service,
    _: Viewer,
    hops: Annotated[int, Query(ge=1, le=3)] = 2,
    limit: Annotated[int, Query(ge=2, le=500, description="The most customers.")] = 50,
) -> Neighbourhood:
    """The customers within some hops, and the money between them. `cut` says whether there is more."""
    return neighbourhood.around(service.graph, id, hops=hops, limit=limit)
