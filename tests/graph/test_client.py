import socket

import pytest

from ringwatch.domain.errors import CutShortError


def test_the_server_ends_a_query_at_its_time_limit(graph):
    endless = "UNWIND range(1, 1000000) AS a UNWIND range(1, 1000000) AS b RETURN sum(a % b)"
    with pytest.raises(CutShortError, match="timed out"):
        list(graph.stream(endless, {}, timeout=0.05))


def test_an_outside_server_that_is_down_is_named(cli, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        uri = f"bolt://127.0.0.1:{deaf.getsockname()[1]}"
        monkeypatch.setenv("RINGWATCH_NEO4J_URI", uri)
        result = cli("sweep", "refund_cycle", "--json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert f"{uri} does not answer" in result.stderr


def test_a_wrong_password_names_the_setting(cli, monkeypatch):
    monkeypatch.setenv("RINGWATCH_NEO4J_USER", "nobody")
    result = cli("alerts")
    assert result.exit_code == 1
    assert "RINGWATCH_NEO4J_PASSWORD" in result.stderr
