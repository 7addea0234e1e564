"""Where a webhook may point. Nothing here looks a name up or connects."""

from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

import httpx

from ringwatch.domain.errors import UsageError
from ringwatch.settings import Environment

_GLOBAL_UNICAST = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
# Python's own tables have these wrong in some of its releases.
_PROTOCOL_USE = ip_network("192.0.0.0/24"), ip_network("2001::/23")


class Options(Environment):
    webhook_allow_private: bool = False


def is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv6Address):
        translated = IPv4Address(int(address) % 2**32) if address in _NAT64 else None
        if inner := address.ipv4_mapped or address.sixtofour or translated:
            return is_public(inner)
        if address not in _GLOBAL_UNICAST:
            return False
    return address.is_global and not address.is_multicast and not any(address in each for each in _PROTOCOL_USE)


def require_public(addresses: Iterable[str]) -> None:
    for address in addresses:
        if not is_public(ip_address(address)):
            raise _not_public(address)


def check_url(text: str, *, allow_private: bool) -> httpx.URL:
    """Refuse what can be told from the text. A name's addresses are checked each time that it is used."""
    try:
        url = httpx.URL(text)
        host = url.host.rstrip(".")
        url.raw_host.decode().encode("idna")
    except (httpx.InvalidURL, UnicodeError) as error:
        raise UsageError(f"url: {error}") from None
    if url.scheme not in ("http", "https") or not host or not (url.port is None or 0 < url.port < 2**16):
        raise UsageError("url: write it as https://HOST/PATH")
    if url.userinfo:
        raise UsageError("url: it must not hold a login; the signature is what proves the sender")
    try:
        public = is_public(ip_address(host))
    except ValueError:
        last = host.rpartition(".")[2]
        if last.isdecimal() or last.startswith("0x"):
            raise UsageError("url: write an IPv4 address as four decimal numbers") from None
        public = last != "localhost"
    if not (public or allow_private):
        raise _not_public(host)
    return url


def _not_public(host: str) -> UsageError:
    return UsageError(f"{host} is not a public address; to allow it, set RINGWATCH_WEBHOOK_ALLOW_PRIVATE=true")
