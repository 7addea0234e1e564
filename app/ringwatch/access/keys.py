"""API keys. They are long and random, so a plain SHA-256 is all that is stored and all that is needed."""

import hashlib
import hmac
import secrets
from dataclasses import dataclass
from typing import Literal

from ringwatch.domain.errors import UnauthorizedError
from ringwatch.domain.times import now
from ringwatch.graph.client import Graph, Tx
from ringwatch.settings import Settings

Role = Literal["viewer", "investigator", "ingest", "admin"]


@dataclass(frozen=True)
class Caller:
    name: str
    role: Role


def create(tx: Tx, name: str, role: Role) -> str:
    key = "rw_" + secrets.token_urlsafe(32)
    tx.run("keys/create", hash=_hash(key), name=name, role=role, now=now())
    return key


def first_key(graph: Graph, settings: Settings) -> str | None:
    """Make an admin key when there is none. It is returned this once."""

    def ensure(tx: Tx) -> str | None:
        tx.run("graph/lock", name="keys")
        return None if tx.run("keys/any_admin")[0]["found"] else create(tx, "admin", "admin")

    return None if settings.admin_key else graph.writing(ensure)


def identify(graph: Graph, settings: Settings, key: str) -> Caller:
    # The key in the settings is never stored, so changing the setting revokes the old one.
    if settings.admin_key and hmac.compare_digest(_hash(key), _hash(settings.admin_key.get_secret_value())):
        return Caller("admin", "admin")
    for row in graph.read("keys/find", hash=_hash(key)):
        return Caller(**row)
    raise UnauthorizedError("the key is not valid")


def _hash(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()
