"""What can be swept for, how well it has done, and its saved parameters."""

from typing import Annotated

from fastapi import APIRouter, Path

from ringwatch.access.fields import SLUG
from ringwatch.alerts import precision
from ringwatch.alerts.precision import Record
from ringwatch.api.deps import Investigator, Service, Viewer
from ringwatch.detectors.description import Description, describe
from ringwatch.detectors.manifest import Template
from ringwatch.domain.errors import NotFoundError
from ringwatch.domain.paging import Page
from ringwatch.sweeps import parameter_sets
from ringwatch.sweeps.context import Context
from ringwatch.sweeps.parameter_sets import ParameterSet, ParameterSetRequest

router = APIRouter(prefix="/v1/detectors")


class Detector(Record, Description):
    pass


@router.get("", tags=["detectors"])
def list_detectors(service: Service, _: Viewer) -> Page[Detector]:
    """Every detector, with its versions, its parameters, notes for the investigator, and its precision."""
    return Page(items=_detectors(service, list(service.catalog.templates)), next=None)


@router.get("/{name}", tags=["detectors"])
def get_detector(name: str, service: Service, _: Viewer) -> Detector:
    """One detector."""
    return _detectors(service, [_template(service, name).name])[0]


@router.get("/{detector}/parameter-sets", tags=["tuning"])
def list_parameter_sets(detector: str, service: Service, _: Viewer) -> Page[ParameterSet]:
    """Every version of every saved set, by name and newest first."""
    return Page(items=parameter_sets.versions(service.graph, _template(service, detector).name), next=None)


@router.put("/{detector}/parameter-sets/{name}", tags=["tuning"])
def save_parameter_set(
    detector: str,
    name: Annotated[str, Path(pattern=SLUG)],
    wanted: ParameterSetRequest,
    service: Service,
    caller: Investigator,
) -> ParameterSet:
    """Save parameters as the next version of a set. Sweeps, schedules and backtests can then name it."""
    return parameter_sets.save(service.graph, _template(service, detector), name, wanted, caller.name)


@router.get("/{detector}/parameter-sets/{name}", tags=["tuning"])
def get_parameter_set(detector: str, name: str, service: Service, _: Viewer) -> ParameterSet:
    """The latest version of a set, or with `name@version` an earlier one."""
    return parameter_sets.get(service.graph, _template(service, detector).name, name)


def _template(context: Context, name: str) -> Template:
    if name not in context.catalog.templates:
        raise NotFoundError(f"there is no detector {name!r}")
    return context.catalog.templates[name]


def _detectors(context: Context, names: list[str]) -> list[Detector]:
    records = precision.records(context.graph, names)
    return [Detector(**dict(describe(context.catalog.templates[name])), **dict(records[name])) for name in names]
