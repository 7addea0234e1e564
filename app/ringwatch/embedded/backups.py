"""The backup file: a Neo4j dump, followed by its checksum.

A dump is a Zstandard stream without a checksum of its own, so a damaged one may load and hold other data. Ours ends in
a skippable frame, which `neo4j-admin database load` passes over.
"""

import hashlib
import os
import struct
from collections.abc import Callable
from pathlib import Path
from typing import IO

from ringwatch.domain.errors import InvalidInputError
from ringwatch.domain.server import Server
from ringwatch.embedded.database import Database
from ringwatch.embedded.home import DATABASE
from ringwatch.embedded.options import MIB

_LABEL = b"ringwatch-sha256"
_DIGEST_BYTES = 32
_SKIPPABLE_FRAME = 0x184D2A50
_MARK = struct.pack("<II", _SKIPPABLE_FRAME, len(_LABEL) + _DIGEST_BYTES) + _LABEL
_TRAILER_BYTES = len(_MARK) + _DIGEST_BYTES


def write(database: Database, file: IO[bytes]) -> None:
    """`file` is empty, and open for reading too."""
    database.dump(file)
    digest = _digest(file, file.seek(0, os.SEEK_END))
    file.write(_MARK + digest)


def is_backup(path: Path) -> bool:
    with path.open("rb") as file:
        return _recorded_digest(file) is not None


def restore(database: Database, path: Path, *, only_if: Callable[[], bool] | None) -> Server | None:
    """Check the file, then make it the database. See `Database.replace_store` for `only_if`."""
    # Unbuffered, since Java reads on from the position that the system has for this file.
    with path.open("rb", buffering=0) as file:
        recorded = _recorded_digest(file)
        if recorded is None:
            raise InvalidInputError(f"{path} is cut short, or is not a file that `ringwatch backup` wrote")
        if _digest(file, file.tell() - _TRAILER_BYTES) != recorded:
            raise InvalidInputError(f"{path} is corrupt: its checksum differs. The database is unchanged.")
        file.seek(0)
        return database.replace_store(["load", DATABASE, "--from-stdin"], source=file, only_if=only_if)


def _recorded_digest(file: IO[bytes]) -> bytes | None:
    file.seek(max(file.seek(0, os.SEEK_END) - _TRAILER_BYTES, 0))
    trailer = file.read()
    return trailer[len(_MARK) :] if len(trailer) == _TRAILER_BYTES and trailer.startswith(_MARK) else None


def _digest(file: IO[bytes], length: int) -> bytes:
    file.seek(0)
    digest = hashlib.sha256()
    while length > 0 and (chunk := file.read(min(length, MIB))):
        digest.update(chunk)
        length -= len(chunk)
    return digest.digest()
