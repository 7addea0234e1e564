"""Why a pattern stays silent."""

from fastapi import APIRouter

from ringwatch.api.deps import Service, Viewer
from ringwatch.sweeps.why_not import Answer, Question, ask

router = APIRouter(prefix="/v1/why-not", tags=["detectors"])


@router.post("")
def why_not(question: Question, service: Service, _: Viewer) -> Answer:
    """For a pattern and a customer or a payment: the nearest miss, the condition that fails, and by how much.

    Nothing is stored.
    """
    return ask(service, question)
