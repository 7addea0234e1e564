"""API keys. They are long and random, so a plain SHA-256 is all that is stored and all that is needed."""

import hashlib
import hmac
import secrets
from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel

from ringwatch.access import audit
from ringwatch.access.fields import Moment
from ringwatch.domain.errors import NotFoundError, UnauthorizedError
from ringwatch.domain.times import now
from ringwatch.graph.client import Graph, Tx
from ringwatch.settings import Settings

Role = Literal["viewer", "investigator", "ingest", "admin"]

_PREFIX = "rw_"


@dataclass(frozen=True)
class Caller:
    name: str
    role: Role


class Key(BaseModel):
    id: str
    name: str
    role: Role
    created: Moment
    revoked: Moment | None


class IssuedKey(Key):
    key: str


def create(tx: Tx, name: str, role: Role, *, by: str = audit.SYSTEM) -> str:
    return issue(tx, name, role, by=by).key


def issue(tx: Tx, name: str, role: Role, *, by: str) -> IssuedKey:
    """Names may repeat, so that a key can be replaced before the old one is revoked."""
    id_, key = "key_" + secrets.token_hex(8), _PREFIX + secrets.token_urlsafe(32)
    tx.run("keys/create", id=id_, hash=_hash(key), name=name, role=role, now=now())
    audit.record(tx, by, "key.created", id_, after={"name": name, "role": role})
    [row] = tx.run("keys/all", id=id_)
    return IssuedKey(key=key, **row["key"])


def listed(graph: Graph) -> list[Key]:
    return [Key(**row["key"]) for row in graph.read("keys/all", id=None)]


def revoke(tx: Tx, id_: str, *, by: str) -> None:
    for key in tx.run("keys/revoke", id=id_, now=now()):
        if key.pop("was_live"):
            audit.record(tx, by, "key.revoked", id_, before=key)
        return
    raise NotFoundError(f"there is no key with the id {id_!r}")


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
    for row in graph.read("keys/find", hash=_hash(key)) if key.startswith(_PREFIX) else ():
        return Caller(**row)
    raise UnauthorizedError("the key is not valid")


def _hash(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()
