"""The two ports of an embedded server."""

import os
import socket
from collections.abc import Collection
from typing import NamedTuple, Self

from ringwatch.domain.errors import UnavailableError

HOST = "127.0.0.1"


class Ports(NamedTuple):
    bolt: int
    http: int

    def __str__(self) -> str:
        return f"{self.bolt},{self.http}"

    @classmethod
    def parse(cls, text: str) -> Self:
        bolt, http = map(int, text.split(","))
        if not (0 < bolt < 2**16 and 0 < http < 2**16):
            raise ValueError(f"not two ports: {text!r}")
        return cls(bolt, http)


USUAL = Ports(bolt=7687, http=7474)


def choose(wanted: Ports, reserved: Collection[int]) -> Ports:
    """Each wanted port, or else the next free one above it."""
    bolt = _next_free(wanted.bolt, reserved)
    return Ports(bolt, _next_free(wanted.http, {*reserved, bolt}))


def _next_free(first: int, reserved: Collection[int]) -> int:
    for port in range(first, min(first + 200, 2**16)):
        if port not in reserved and _is_free(port):
            return port
    raise UnavailableError(f"Neo4j cannot listen on {HOST}: port {first} and those after it are not free")


def _is_free(port: int) -> bool:
    with socket.socket() as probe:
        # Connections of our own last run may linger on the port. On Windows the option would also admit a live one.
        if os.name != "nt":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((HOST, port))
        except OSError:
            return False
        return True
