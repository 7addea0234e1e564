"""Files that come over HTTP. The process that took an upload loads it, and any process can report on it."""

import logging
import threading
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import IO

from ringwatch.domain.errors import RingwatchError
from ringwatch.graph.client import Graph
from ringwatch.ingest import imports, loading
from ringwatch.ingest.imports import Import
from ringwatch.ingest.mapping import Mapping
from ringwatch.ingest.preview import Preview, preview
from ringwatch.ingest.sifting import sift
from ringwatch.ingest.staging import stage

log = logging.getLogger(__name__)

# Further uploads wait their turn, which bounds the process's memory.
_LOADS, _PREVIEWS = threading.Semaphore(2), threading.Semaphore(2)


def look(graph: Graph, file: IO[bytes], name: str, mapping: Mapping) -> Preview:
    with file, _PREVIEWS, ExitStack() as stack:
        staged = stage(stack, file, name, mapping, earlier=partial(imports.counted_rows, graph))
        sift([staged])
        return preview(staged)


def load(graph: Graph, record: Import, file: IO[bytes], mapping: Mapping, *, strict: bool) -> None:
    with file, imports.running(graph, record), _LOADS, ExitStack() as stack:
        staged = stage(stack, file, record.file, mapping, id=record.id, earlier=partial(imports.counted_rows, graph))
        sift([staged])
        loading.begin(record, staged)
        if strict and not loading.faultless(graph, [staged]):
            loading.withhold(record, staged)
        else:
            loading.write(graph, record, staged)
            loading.conclude(graph, record, staged)


def in_background(work: Callable[[], None]) -> None:
    def run() -> None:
        try:
            work()
        except RingwatchError as error:
            log.info("an import failed: %r", str(error))
        except Exception:
            log.exception("an import failed")

    threading.Thread(target=run, name="import", daemon=True).start()
