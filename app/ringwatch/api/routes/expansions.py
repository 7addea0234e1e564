"""From known bad customers to the others."""

from fastapi import APIRouter

from ringwatch.api.deps import Investigator, Service
from ringwatch.detectors.expansion import Expansion
from ringwatch.sweeps import expansions
from ringwatch.sweeps.expansions import ExpansionRequest

router = APIRouter(prefix="/v1/expansions", tags=["expansion"])


@router.post("")
def expand(wanted: ExpansionRequest, service: Service, _: Investigator) -> Expansion:
    """Rank who is close to these customers, or follow their money. Each result has its path from a seed."""
    return expansions.run(service, wanted)
