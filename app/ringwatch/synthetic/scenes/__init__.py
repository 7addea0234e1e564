"""The demo's data. Each module here offers `stage(graph)`, which is safe to run again."""

import importlib
import pkgutil

from ringwatch.domain.errors import ConflictError
from ringwatch.graph.client import Graph


def stage_all(graph: Graph) -> None:
    if not graph.write("demo/claim")[0]["free"]:
        raise ConflictError(
            "this database holds payments, and the demo will not mix its own with them: "
            "unset RINGWATCH_HOME and RINGWATCH_NEO4J_URI, or point them at an empty one"
        )
    for scene in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{scene.name}").stage(graph)
