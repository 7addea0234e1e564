"""Processes, and the versions of their procedures."""

from typing import Annotated, Self

from fastapi import APIRouter, Path, Response
from pydantic import BaseModel, ConfigDict, Field, model_validator

from ringwatch.api.deps import Admin, Investigator, Service, Viewer
from ringwatch.api.routes.orders import Process
from ringwatch.detectors.process import orders, proposal, versions
from ringwatch.detectors.process.procedure import Procedure
from ringwatch.detectors.process.report import Drawing, drawing
from ringwatch.detectors.process.standards import NOISE, Standards
from ringwatch.detectors.process.table import Pattern, default_patterns
from ringwatch.detectors.process.versions import Version
from ringwatch.domain.paging import Page

router = APIRouter(prefix="/v1/processes", tags=["process"])

Number = Annotated[int, Path(ge=1, le=2**31)]


class Overview(BaseModel):
    name: str
    active: int | None = Field(description="The version of the procedure that is in force.")
    orders: int


class Detail(Version):
    standards: Standards
    drawing: Drawing


class Draft(BaseModel):
    """With neither `pnml` nor `discover`, the net is that of the active version."""

    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"standards": {"threshold": 0.5}}]})

    pnml: str | None = Field(default=None, description="The text of a PNML file.")
    discover: bool = Field(default=False, description="Mine the stored orders; with `pnml`, for times alone.")
    noise: float = Field(default=NOISE, description="As `--noise` of `ringwatch process discover`.")
    standards: Standards | None = Field(default=None, description="Each key given replaces the one in the procedure.")

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.pnml is None and self.standards is None and not self.discover:
            raise ValueError("give `pnml`, `discover` or `standards`")
        return self


class Choice(BaseModel):
    model_config = ConfigDict(extra="forbid")

    version: int = Field(ge=1, le=2**31)


@router.get("")
def list_processes(service: Service, _: Viewer) -> Page[Overview]:
    """Every process that has orders or a procedure."""
    graph = service.graph
    items = [
        Overview(**row, **graph.read("process/count_orders", process=row["name"])[0])
        for row in graph.read("process/processes")
    ]
    return Page(items=items, next=None)


@router.get("/{process}/procedures")
def list_procedures(process: Process, service: Service, _: Viewer) -> Page[Version]:
    """All versions, newest first."""
    return Page(items=versions.listed(service.graph, process), next=None)


@router.post("/{process}/procedures", status_code=201)
def publish_procedure(process: Process, draft: Draft, service: Service, caller: Admin) -> Version:
    """Store a new version and make it the active one. A procedure that is stored already keeps its number."""
    graph = service.graph
    procedure = None if draft.pnml is None else Procedure.read(draft.pnml)
    if draft.discover:
        from ringwatch.detectors.process.mining.discover import discover

        procedure = discover(list(orders.cases(graph, process)), draft.noise, procedure)
    procedure = procedure or versions.get(graph, process).checker.procedure
    if draft.standards:
        changes = {key: getattr(draft.standards, key) for key in draft.standards.model_fields_set}
        procedure = Procedure(procedure.net, procedure.standards.model_copy(update=changes))
    return versions.publish(graph, process, procedure, "discovered" if draft.discover else "given", caller.name)


@router.get("/{process}/procedures/{version}")
def get_procedure(process: Process, version: Number, service: Service, _: Viewer) -> Detail:
    """One version, with its standards and a layout of its net."""
    procedure = versions.get(service.graph, process, version).checker.procedure
    [found] = [each for each in versions.listed(service.graph, process) if each.version == version]
    return Detail(**dict(found), standards=procedure.standards, drawing=drawing(procedure.net))


@router.get("/{process}/procedures/{version}/patterns")
def get_patterns(process: Process, version: Number, service: Service, _: Viewer) -> Page[Pattern]:
    """The pattern table that a version scores by: its own, or the shipped one."""
    standards = versions.get(service.graph, process, version).checker.procedure.standards
    return Page(items=list(standards.patterns or default_patterns()), next=None)


@router.get("/{process}/procedures/{version}/pnml", response_class=Response)
def get_pnml(process: Process, version: Number, service: Service, _: Viewer) -> Response:
    """One version as a PNML file, its standards included."""
    text = versions.get(service.graph, process, version).checker.procedure.write()
    headers = {"Content-Disposition": f'attachment; filename="{process}-v{version}.pnml"'}
    return Response(text, media_type="application/xml", headers=headers)


@router.put("/{process}/active", status_code=204)
def activate_procedure(process: Process, choice: Choice, service: Service, caller: Admin) -> None:
    """Make a stored version the one that sweeps and checks use."""
    service.graph.writing(lambda tx: versions.activate(tx, process, choice.version, caller.name))


@router.post("/{process}/learn", status_code=201)
def learn_weights(process: Process, service: Service, caller: Investigator) -> Version:
    """Learn the patterns' weights from verdicts. The new version carries its backtest, and is not yet active."""
    return proposal.propose(service.graph, process, caller.name)
