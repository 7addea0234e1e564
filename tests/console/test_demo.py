"""How the demo hands the user over to the console. Its scenes have tests of their own."""

import queue
import re
from types import SimpleNamespace

import pytest

from ringwatch.access import keys
from ringwatch.cli.commands import demo
from ringwatch.web import links


@pytest.mark.parametrize(
    ("terminal", "display", "opens"), [(True, ":0", True), (False, ":0", False), (True, "", False)]
)
def test_a_web_browser_opens_only_at_a_terminal_on_a_desktop(monkeypatch, terminal, display, opens):
    monkeypatch.setattr(demo, "sys", SimpleNamespace(platform="linux", stdout=SimpleNamespace(isatty=lambda: terminal)))
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    assert demo._at_a_desktop() is opens


def test_the_opened_link_and_the_printed_one_each_sign_in(cli, graph, settings, monkeypatch):
    opened = queue.Queue()
    monkeypatch.setattr(demo, "stage_all", lambda graph: None)
    monkeypatch.setattr(demo, "_at_a_desktop", lambda: True)
    monkeypatch.setattr(demo.webbrowser, "open", opened.put)
    monkeypatch.setattr(demo.serving, "serve", lambda *_, **__: None)

    output = cli("demo", "--port", 0).stdout

    printed = re.search(r"Console +(http://127\.0\.0\.1:\d+/#link=\S+)", output)[1]
    for link in (opened.get(timeout=30), printed):
        key = links.redeem(graph, link.partition("#link=")[2])
        assert keys.identify(graph, settings, key) == keys.Caller("demo", "admin")
        assert key not in link
    assert settings.admin_key.get_secret_value() not in output
