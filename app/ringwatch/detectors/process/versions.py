"""The stored versions of each process's procedure. A version never changes; one of them is active."""

import hashlib
import json
import threading
from collections import OrderedDict
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field

from ringwatch.access import audit
from ringwatch.access.fields import Moment
from ringwatch.detectors.process.check import Checker
from ringwatch.detectors.process.learning import Backtest
from ringwatch.detectors.process.procedure import Procedure
from ringwatch.domain.errors import InvalidInputError, NotFoundError
from ringwatch.domain.times import now
from ringwatch.graph.client import Graph, Row, Tx

Origin = Literal["given", "discovered", "learned"]

MOST_KEPT_READY = 16

_ready: OrderedDict[str, Checker] = OrderedDict()
_ready_lock = threading.Lock()


class Version(BaseModel):
    process: str
    version: int
    active: bool
    origin: Origin
    by: str
    created: Moment
    backtest: Backtest | None = Field(default=None, description="Of a learned version, against the one it came from.")


class InForce(NamedTuple):
    version: int
    checker: Checker


def listed(graph: Graph, process: str) -> list[Version]:
    """Newest first."""
    return [_version(row["procedure"]) for row in graph.read("process/versions", process=process)]


def find(graph: Graph, process: str, version: int | None = None) -> InForce | None:
    """That version, or the active one. Checkers are kept by content, along with the alignments that they have made."""
    for row in graph.read("process/active", process=process, version=version):
        with _ready_lock:
            checker = _ready.get(row["digest"])
        if checker is None:
            [stored] = graph.read("process/procedure", process=process, version=row["version"])
            checker = Checker(Procedure.read(stored["pnml"]))
        with _ready_lock:
            _ready[row["digest"]] = checker
            _ready.move_to_end(row["digest"])
            if len(_ready) > MOST_KEPT_READY:
                _ready.popitem(last=False)
        return InForce(row["version"], checker)
    return None


def get(graph: Graph, process: str, version: int | None = None) -> InForce:
    if found := find(graph, process, version):
        return found
    if version is not None:
        raise NotFoundError(f"the process {process!r} has no procedure of version {version}")
    raise NotFoundError(f"the process {process!r} has no active procedure: publish one, or activate a version")


def add(
    tx: Tx, process: str, procedure: Procedure, origin: Origin, by: str, backtest: Backtest | None = None
) -> Version:
    """Store the procedure, unless a version already holds the same. It does not become active."""
    pnml = procedure.write()
    digest = hashlib.sha256(pnml.encode()).hexdigest()
    tx.run("process/touch", process=process)
    known = [row["procedure"] for row in tx.run("process/versions", process=process)]
    for each in known:
        if each["digest"] == digest:
            return _version(each)
    properties = {
        "process": process,
        "version": len(known) + 1,
        "digest": digest,
        "origin": origin,
        "by": by,
        "created": now(),
        "backtest": backtest and backtest.model_dump_json(),
    }
    tx.run("process/add_version", properties=properties | {"pnml": pnml})
    audit.record(tx, by, "procedure.added", process, after={"version": len(known) + 1, "origin": origin})
    return _version(properties | {"active": False})


def activate(tx: Tx, process: str, version: int, by: str) -> None:
    if not (changed := tx.run("process/activate", process=process, version=version)):
        raise NotFoundError(f"the process {process!r} has no procedure of version {version}")
    if (before := changed[0]["before"]) != version:
        audit.record(tx, by, "procedure.activated", process, {"version": before}, {"version": version})


def publish(graph: Graph, process: str, procedure: Procedure, origin: Origin, by: str) -> Version:
    """Store the procedure and make it the active one."""
    if flaw := Checker(procedure).aligner.flaw:
        raise InvalidInputError(f"no case can be decided by this procedure, since {flaw.reason}")

    def work(tx: Tx) -> Version:
        version = add(tx, process, procedure, origin, by)
        activate(tx, process, version.version, by)
        return version.model_copy(update={"active": True})

    return graph.writing(work)


def _version(stored: Row) -> Version:
    return Version.model_validate(stored | {"backtest": json.loads(stored["backtest"] or "null")})
