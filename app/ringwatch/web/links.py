"""One-time sign-in links.

A link carries a random token in its fragment, which a browser sends to no server. The database, which all workers
share, holds the token's hash and an API key masked by the token, so neither one alone has the key.
"""

import hashlib
import secrets

from ringwatch.domain.errors import UnauthorizedError
from ringwatch.domain.times import SECOND, now
from ringwatch.graph.client import Graph, Row, Tx

LIFETIME_MINUTES = 60


def issue(graph: Graph, address: str, key: str, *, minutes: int = LIFETIME_MINUTES) -> str:
    """A link that signs its first visitor in with `key`."""
    token, moment = secrets.token_urlsafe(32), now()
    expires = moment + minutes * 60 * SECOND
    graph.write("console/issue_link", hash=_hash(token), masked=_mask(key.encode(), token), expires=expires, now=moment)
    return f"{address}/#link={token}"


def redeem(graph: Graph, token: str) -> str:
    """The link's key. The link is spent."""

    def take(tx: Tx) -> list[Row]:
        # Without the lock, two visitors could both read the link before either had deleted it.
        tx.run("graph/lock", name="sign-in links")
        return tx.run("console/take_link", hash=_hash(token), now=now())

    for row in graph.writing(take):
        return _mask(row["masked"], token).decode()
    raise UnauthorizedError("this link has been used or has expired; sign in with a key instead")


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def _mask(data: bytes, token: str) -> bytes:
    """Its own inverse. A token masks one key once, so the stream is never reused."""
    stream = hashlib.shake_256(token.encode()).digest(len(data))
    return bytes(one ^ other for one, other in zip(data, stream, strict=True))
