import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from neo4j.exceptions import ClientError

from ringwatch.domain.errors import ConflictError
from ringwatch.graph.migrations import migrate, statements
from ringwatch.resources import MIGRATIONS


def run(graph, text):
    return graph.writing(lambda tx: tx.run_text(text))


@pytest.fixture
def folder(graph, tmp_path):
    """Our migrations, to which a test adds its own."""
    yield shutil.copytree(MIGRATIONS, tmp_path / "migrations")
    run(graph, "MATCH (migration:Migration) WHERE migration.number >= 9000 DELETE migration")


def test_semicolons_in_strings_names_and_comments_do_not_split():
    text = "// one; two\nRETURN 'a;b\\';', \"//;\" AS `c;d`; /* ; */ RETURN 2;\n"
    assert statements(text) == ["RETURN 'a;b\\';', \"//;\" AS `c;d`", "RETURN 2"]


def test_numbers_are_distinct():
    numbers = [int(path.name[:4]) for path in MIGRATIONS.iterdir()]
    assert len(set(numbers)) == len(numbers)


def test_processes_that_start_together_apply_a_migration_once(graph, folder):
    (folder / "9000_probe.cypher").write_text("UNWIND range(1, 300000) AS n WITH max(n) AS n CREATE (:Probe);")
    with ThreadPoolExecutor(4) as pool:
        applied = list(pool.map(lambda _: migrate(graph, folder), range(4)))
    assert sorted(applied) == [[], [], [], ["9000_probe"]]
    assert run(graph, "RETURN COUNT { (:Probe) } AS count") == [{"count": 1}]


def test_a_migration_that_broke_halfway_is_run_again(graph, folder):
    text = "MERGE (:Probe); MATCH (probe:Probe) SET probe.done = 1 / COUNT { (:Mended) };"
    (folder / "9000_probe.cypher").write_text(text)
    with pytest.raises(ClientError):
        migrate(graph, folder)
    run(graph, "CREATE (:Mended)")
    assert migrate(graph, folder) == ["9000_probe"]
    assert run(graph, "MATCH (probe:Probe) RETURN probe.done AS done") == [{"done": 1}]


def test_every_shipped_migration_can_be_repeated(graph):
    run(graph, "MATCH (migration:Migration) DELETE migration")
    assert migrate(graph) == sorted(path.stem for path in MIGRATIONS.iterdir())


def test_an_edited_migration_is_refused(graph, folder):
    (folder / "9000_probe.cypher").write_text("RETURN 1;")
    migrate(graph, folder)
    (folder / "9000_probe.cypher").write_text("RETURN 2;")
    with pytest.raises(ConflictError, match="9000_probe has changed"):
        migrate(graph, folder)


def test_a_newer_database_is_refused(graph, folder, cli):
    (folder / "9000_probe.cypher").write_text("RETURN 1;")
    migrate(graph, folder)
    result = cli("alerts")
    assert result.exit_code == 1
    assert "newer than this ringwatch" in result.stderr
