"""What the latest `syndicate` sweep found: customers' measures, and communities."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from ringwatch.api.deps import Cursor, Limit, Service, Viewer
from ringwatch.detectors.syndicates import reading
from ringwatch.detectors.syndicates.gexf import gexf
from ringwatch.detectors.syndicates.reading import Order
from ringwatch.detectors.syndicates.results import (
    Analysis,
    Community,
    CommunitySort,
    CustomerSort,
    Level,
    Map,
    MeasuredCustomer,
)
from ringwatch.domain.paging import Page
from ringwatch.sweeps.communities import with_alerts

router = APIRouter(prefix="/v1", tags=["syndicates"])

GEXF = "application/gexf+xml"


@router.get("/network")
def get_network(service: Service, _: Viewer) -> Analysis:
    """The sweep that the measures and communities come from: its range, its modularity, and what it sampled."""
    return reading.analysis(service.graph)


@router.get("/customers")
def list_customers(
    service: Service,
    _: Viewer,
    community: str | None = None,
    sort: CustomerSort = "score",
    order: Order = "desc",
    limit: Limit = 50,
    cursor: Cursor = None,
) -> Page[MeasuredCustomer]:
    """Customers with their measures. The list is empty until the detector `syndicate` has run."""
    return reading.customer_page(service.graph, community, sort, order, limit, cursor)


@router.get("/communities")
def list_communities(
    service: Service,
    _: Viewer,
    level: Level | None = None,
    min_size: Annotated[int, Query(ge=1, le=reading.ALL)] = 2,
    alerted: Annotated[bool | None, Query(description="Only those that have raised an alert, or have not.")] = None,
    sort: CommunitySort = "risk",
    order: Order = "desc",
    limit: Limit = 50,
    cursor: Cursor = None,
) -> Page[Community]:
    """Communities of more than one member. For the members, ask `/v1/customers?community=ID`."""
    found = reading.community_page(service.graph, reading.Filter(level, min_size, alerted), sort, order, limit, cursor)
    return Page(items=with_alerts(service.graph, found.items), next=found.next)


@router.get("/communities/{id}")
def get_community(id: str, service: Service, _: Viewer) -> Community:
    """One community: its risk, profile and likely organisers, and who joined and left."""
    return with_alerts(service.graph, [reading.community(service.graph, id)])[0]


@router.get("/communities/{id}/map")
def get_community_map(id: str, service: Service, _: Viewer, limit: Limit = 200) -> Map:
    """The members, and the payments between them."""
    return reading.community_map(service.graph, id, limit)


@router.get("/communities/{id}/gexf", response_class=Response, responses={200: {"content": {GEXF: {}}}})
def export_community(id: str, service: Service, _: Viewer) -> Response:
    """The whole community, as a file for Gephi."""
    document = gexf(reading.community_map(service.graph, id))
    # Only an id of ours gets this far, so it can stand in a header.
    return Response(document, media_type=GEXF, headers={"Content-Disposition": f'attachment; filename="{id}.gexf"'})
