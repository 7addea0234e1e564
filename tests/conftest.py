"""Fixtures for every test. The database starts only when a test asks for it."""

import os
from pathlib import Path

import pytest
from click.testing import CliRunner

from ringwatch.cli import main
from ringwatch.graph.client import Graph
from ringwatch.settings import Settings
from tests.support.database import JAR_SETTINGS, forget_settings, throwaway_server, wipe

ADMIN_KEY = "test-admin-key-0123456789"

KEPT_HOME = os.environ.get("RINGWATCH_TEST_HOME") and Path(os.environ["RINGWATCH_TEST_HOME"]).expanduser().resolve()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A real, migrated Neo4j with GDS, shared by a worker's tests.

    With RINGWATCH_TEST_HOME it stays up there for the next run, so use one worker then.
    """
    with throwaway_server(KEPT_HOME or tmp_path_factory.mktemp("neo4j"), keep=bool(KEPT_HOME)) as running:
        yield running


@pytest.fixture(scope="session")
def _connections(server):
    with Graph(server) as connections:
        yield connections


@pytest.fixture
def graph(_connections):
    """The database, empty."""
    wipe(_connections)
    return _connections


@pytest.fixture
def sandbox(tmp_path, monkeypatch):
    """A temporary home and working folder, and none of the developer's settings or `.env`."""
    forget_settings(monkeypatch)
    for name, value in (JAR_SETTINGS | {"RINGWATCH_HOME": str(tmp_path / "home")}).items():
        monkeypatch.setenv(name, value)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def settings(graph, sandbox, monkeypatch):
    """Points this process and its children at the empty test database, as at an outside server."""
    monkeypatch.setenv("RINGWATCH_NEO4J_URI", graph.server.bolt_uri)
    monkeypatch.setenv("RINGWATCH_NEO4J_USER", graph.server.user)
    monkeypatch.setenv("RINGWATCH_NEO4J_PASSWORD", graph.server.password)
    monkeypatch.setenv("RINGWATCH_BROWSER_URL", graph.server.browser_url)
    monkeypatch.setenv("RINGWATCH_ADMIN_KEY", ADMIN_KEY)
    return Settings()


@pytest.fixture
def offline_cli(sandbox):
    """As `cli`, for commands that need no database."""

    def run(*arguments, input=None):
        return CliRunner().invoke(main, list(map(str, arguments)), input=input, catch_exceptions=False)

    return run


@pytest.fixture
def cli(settings, offline_cli):
    """Runs a command in this process, on the test database: `cli("load", path, "--json").stdout`."""
    return offline_cli
