"""Locks between processes. The system frees them when their holder dies, so none is ever stale."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

PATIENCE_SECONDS = 2


@contextmanager
def locked(path: Path, other_work: str) -> Iterator[None]:
    """Hold the lock at `path`. When that takes a while, say that another command is doing `other_work`."""
    lock = FileLock(path)
    try:
        lock.acquire(timeout=PATIENCE_SECONDS)
    except Timeout:
        print(f"Waiting for another command that is {other_work} ...", file=sys.stderr)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
