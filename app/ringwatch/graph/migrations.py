"""Brings a database up to this release's schema.

A migration is recorded after its last statement, and Neo4j cannot change schema and data in one transaction. So each
statement must be safe to repeat: a crash halfway is mended by running the file again.
"""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

from neo4j.exceptions import ClientError

from ringwatch.domain.errors import ConflictError
from ringwatch.graph.client import Graph, query
from ringwatch.resources import MIGRATIONS

_TOKEN = re.compile(r"""//[^\n]*|/\*.*?\*/|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|.""", re.DOTALL)


@dataclass(frozen=True)
class Migration:
    number: int
    name: str
    text: str

    @property
    def checksum(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()


def migrate(graph: Graph, folder: Path = MIGRATIONS) -> list[str]:
    """Apply what is missing, and return the names applied."""
    graph.ping()
    known = shipped(folder)
    if not unapplied(graph, known):
        return []
    _prepare_lock(graph)
    # The lock is an open transaction, so the server frees it when this process dies.
    with graph.session() as holder, holder.begin_transaction(timeout=0) as lock:
        lock.run(query("migrations/lock")).consume()
        pending = unapplied(graph, known)
        for migration in pending:
            with graph.session() as session:
                for statement in [*statements(migration.text), query("migrations/await_indexes")]:
                    session.run(statement).consume()
            graph.write("migrations/record", number=migration.number, name=migration.name, checksum=migration.checksum)
    return [migration.name for migration in pending]


def shipped(folder: Path = MIGRATIONS) -> list[Migration]:
    return [
        Migration(int(path.name[:4]), path.stem, path.read_text(encoding="utf-8"))
        for path in sorted(folder.glob("[0-9][0-9][0-9][0-9]_*.cypher"))
    ]


def statements(text: str) -> list[str]:
    """Split at semicolons that are outside strings, names and comments."""
    parts = [""]
    for token in _TOKEN.findall(text):
        if token == ";":
            parts.append("")
        else:
            parts[-1] += " " if token.startswith(("//", "/*")) else token
    return [part.strip() for part in parts if part.strip()]


def unapplied(graph: Graph, known: list[Migration]) -> list[Migration]:
    pending = {migration.number: migration for migration in known}
    for applied in graph.read("migrations/applied"):
        migration = pending.pop(applied["number"], None)
        if migration is None:
            raise ConflictError(
                f"the database is newer than this ringwatch: it has migration {applied['name']}. Upgrade ringwatch."
            )
        if migration.checksum != applied["checksum"]:
            raise ConflictError(
                f"migration {migration.name} has changed since it was applied: its checksum differs. Restore the file."
            )
    return list(pending.values())


def _prepare_lock(graph: Graph) -> None:
    try:
        graph.write("migrations/prepare_lock")
    except ClientError as error:
        # IF NOT EXISTS does not cover two processes that create the constraint at the same instant.
        if not (error.code or "").endswith("AlreadyExists"):
            raise
