"""Counts failed sign-ins per client, within one process."""

import math
import time
from collections import OrderedDict
from collections.abc import Callable
from ipaddress import ip_network

MOST_FAILURES = 20
WINDOW_SECONDS = 60
MOST_CLIENTS = 10_000


class Throttle:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._windows: OrderedDict[str, tuple[float, int]] = OrderedDict()

    def failed(self, address: str) -> int:
        """Count one failure. Returns the seconds left in the client's window once it is past the limit, or else 0."""
        client, moment = _client(address), self._clock()
        end, failures = self._windows.pop(client, (moment, 0))
        if end <= moment:
            end, failures = moment + WINDOW_SECONDS, 0
        self._windows[client] = end, failures + 1
        if len(self._windows) > MOST_CLIENTS:
            self._windows.popitem(last=False)
        return math.ceil(end - moment) if failures >= MOST_FAILURES else 0


def _client(address: str) -> str:
    """One IPv6 subscriber has a whole /64."""
    try:
        return str(ip_network((address, 64), strict=False)) if "." not in address else address
    except ValueError:
        return address
