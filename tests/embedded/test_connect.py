import json
import socket

import pytest

from ringwatch.cli.connect import as_browsed, connect, outside_server
from ringwatch.domain.errors import UsageError
from ringwatch.settings import Settings
from tests.support.database import claim
from tests.support.payments import pay


def test_an_outside_server_is_used_and_nothing_is_started(cli, settings, graph):
    with connect(stop_after=True) as outside:
        pay(outside, "0h ana ben 10")

    assert json.loads(cli("db", "stop", "--json").stdout) == {"stopped": False}
    assert json.loads(cli("db", "status", "--json").stdout) == {
        "running": True,
        "bolt_uri": graph.server.bolt_uri,
        "browser_url": graph.server.browser_url,
        "customers": 2,
        "transactions": 1,
        "embedded": False,
        "pid": None,
    }
    assert not settings.home.exists()


def test_a_routing_address_works(settings, monkeypatch):
    monkeypatch.setenv("RINGWATCH_NEO4J_URI", settings.neo4j_uri.replace("bolt://", "neo4j://"))

    with connect() as graph:
        assert pay(graph, "0h ana ben 10").loaded == 1


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("NEO4J_PASSWORD", "mistyped", "refused the login"), ("NEO4J_DATABASE", "missing", "missing")],
)
def test_a_wrong_login_or_database_is_named(cli, monkeypatch, name, value, message):
    monkeypatch.setenv(f"RINGWATCH_{name}", value)

    result = cli("db", "start")

    assert result.exit_code == 1
    assert message in result.stderr


def test_an_outside_server_that_is_down_is_not_running(offline_cli, monkeypatch):
    with socket.socket() as never_listening:
        never_listening.bind(("127.0.0.1", 0))
        monkeypatch.setenv("RINGWATCH_NEO4J_URI", f"bolt://127.0.0.1:{never_listening.getsockname()[1]}")
        status, start = offline_cli("db", "status", "--json"), offline_cli("db", "start")

    assert json.loads(status.stdout)["running"] is False
    assert start.exit_code == 1
    assert "does not answer" in start.stderr


@pytest.mark.parametrize("address", ["db.example:7687", "bolt://", "bolt://[::1", "bolt://neo4j:secret@db.example"])
def test_a_wrong_address_is_refused_without_repeating_it(sandbox, address):
    with pytest.raises(UsageError, match="RINGWATCH_NEO4J_URI") as refusal:
        outside_server(Settings(neo4j_uri=address))

    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("address", "browser_url", "expected"),
    [
        ("bolt://db.example:7687", None, "http://db.example:7474/browser/"),
        ("neo4j+s://db.example", None, "https://db.example:7473/browser/"),
        ("bolt://[::1]:7687", None, "http://[::1]:7474/browser/"),
        ("bolt://db.example", "https://graph.example", "https://graph.example/browser/"),
        ("bolt://db.example", "https://graph.example/neo4j/browser", "https://graph.example/neo4j/browser/"),
    ],
)
def test_the_browser_address_is_derived_or_set(sandbox, address, browser_url, expected):
    settings = Settings(neo4j_uri=address, browser_url=browser_url, browser_bolt_uri="bolt://graph.example")

    link = as_browsed(outside_server(settings), settings).browser_link("RETURN 1")

    assert link.startswith(f"{expected}?dbms=bolt%3A%2F%2Fgraph.example&")


def test_the_tests_refuse_a_home_that_is_not_theirs(tmp_path):
    (tmp_path / "neo4j").mkdir()

    with pytest.raises(pytest.exit.Exception, match="left alone"):
        claim(tmp_path)

    assert [file.name for file in tmp_path.iterdir()] == ["neo4j"]
