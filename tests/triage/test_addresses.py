"""The address rule, as pure functions. Nothing here looks up a name or connects."""

from ipaddress import ip_address

import pytest

from ringwatch.alerts.webhooks.addresses import check_url, is_public, require_public
from ringwatch.domain.errors import UsageError

NOT_PUBLIC = """
    127.0.0.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 192.0.0.8 192.0.2.1 224.0.0.1 240.0.0.1
    :: ::1 fe80::1 fc00::1 fec0::1 ff0e::1 2001:db8::1 2001::1
    ::ffff:127.0.0.1 ::127.0.0.1 64:ff9b::10.0.0.1 64:ff9b:1::1 2002:7f00:1::
"""


def test_only_public_addresses_pass():
    assert [text for text in NOT_PUBLIC.split() if is_public(ip_address(text))] == []
    assert all(is_public(ip_address(text)) for text in ("172.32.0.1", "2a00::1", "::ffff:172.32.0.1"))
    with pytest.raises(UsageError, match="RINGWATCH_WEBHOOK_ALLOW_PRIVATE"):
        require_public(["172.32.0.1", "127.0.0.1"])


@pytest.mark.parametrize("host", ["127.0.0.1", "[::1]", "[::ffff:7f00:1]", "LOCALHOST.", "a.localhost"])
def test_a_private_host_needs_the_setting(host):
    with pytest.raises(UsageError, match="not a public address"):
        check_url(f"http://{host}/", allow_private=False)
    assert check_url(f"http://{host}/x", allow_private=True).path == "/x"


@pytest.mark.parametrize(
    "url",
    [
        *("", "ftp://hooks.example/", "https://", "https://a:b@hooks.example/", "https://hooks.example:99999/"),
        *("https://a..example/", "https://hooks.example/\r\nX: y", "http://2130706433/", "http://0x7f000001/"),
    ],
)
def test_what_is_not_a_plain_web_address_is_refused(url):
    with pytest.raises(UsageError, match="url: "):
        check_url(url, allow_private=True)
