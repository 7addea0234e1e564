"""Fetching, from a small repository served on loopback."""

import hashlib
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.etree import ElementTree

import pytest

from ringwatch.domain.errors import UnavailableError
from ringwatch.embedded import jars
from ringwatch.embedded.options import Options

FIRST, SECOND = "org/one/core/1.0/core-1.0.jar", "org/two/core/1.0/core-1.0-linux.jar"
CONTENTS = {FIRST: b"first" * 9000, SECOND: b"second" * 9000}
FETCHED = {"lib/org.one.core-1.0.jar": CONTENTS[FIRST], "plugins/org.two.core-1.0-linux.jar": CONTENTS[SECOND]}


class Repository(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.removeprefix("/maven/")
        faults = self.server.faults.get(name)
        fault = faults.pop() if faults else None
        if name not in CONTENTS or fault == "missing":
            return self.send_error(404)
        self.server.served.append(name)
        content = CONTENTS[name]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write({"cut": content[:20_000], "corrupt": content.upper()}.get(fault, content))

    def log_message(self, *_):
        pass


@pytest.fixture
def repository(sandbox, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Repository) as server:
        server.faults, server.served = {}, []
        monkeypatch.delenv("RINGWATCH_JAR_FOLDER", raising=False)
        monkeypatch.setenv("RINGWATCH_MAVEN_MIRROR", f"http://me:secret@127.0.0.1:{server.server_port}/maven/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def lock(sandbox):
    lines = (
        f"{place} {len(CONTENTS[name])} {hashlib.sha256(CONTENTS[name]).hexdigest()}\n"
        for place, name in (("org.one:core:1.0 lib", FIRST), ("org.two:core:1.0:linux plugins", SECOND))
    )
    (sandbox / "small.lock").write_text("# A comment\n" + "".join(lines))
    return sandbox / "small.lock"


def found(folder):
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*.jar")}


def test_each_jar_is_fetched_once_however_many_ask(repository, lock, sandbox, capsys):
    with ThreadPoolExecutor(3) as pool:
        [folder] = set(pool.map(lambda _: jars.fetch(lock, sandbox / "cache"), range(3)))

    assert found(folder) == FETCHED
    assert sorted(repository.served) == [FIRST, SECOND]
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "2 files" in printed.err


@pytest.mark.parametrize("fault", ["cut", "corrupt"])
def test_a_passing_fault_is_retried(repository, lock, sandbox, fault):
    repository.faults[FIRST] = [fault]

    assert found(jars.fetch(lock, sandbox / "cache")) == FETCHED


@pytest.mark.parametrize(("fault", "cause"), [("cut", "Incomplete"), ("corrupt", "checksum"), ("missing", "not serve")])
def test_a_lasting_fault_is_named_and_leaves_no_bad_jar(repository, lock, sandbox, fault, cause):
    repository.faults[SECOND] = [fault] * jars.ATTEMPTS

    with pytest.raises(UnavailableError, match=f"core-1.0-linux.jar.*{cause}") as failure:
        jars.fetch(lock, sandbox / "cache")

    assert "secret" not in str(failure.value)
    assert list(found(sandbox / "cache").values()) == [CONTENTS[FIRST]]
    repository.faults.clear()
    assert found(jars.fetch(lock, sandbox / "cache")) == FETCHED
    assert repository.served.count(FIRST) == 1


def test_a_cache_that_was_damaged_or_left_by_a_kill_is_mended(repository, lock, sandbox):
    folder = jars.fetch(lock, sandbox / "cache")
    (folder / "lib/org.one.core-1.0.jar").write_bytes(CONTENTS[FIRST].upper())
    (folder / "partial" / FIRST).parent.mkdir(parents=True)
    (folder / "partial" / FIRST).write_bytes(b"fir")

    assert found(jars.fetch(lock, sandbox / "cache")) == FETCHED
    assert repository.served.count(SECOND) == 1


def test_an_offline_folder_is_a_copied_cache_or_a_maven_repository(repository, lock, sandbox):
    jars.fetch(lock, sandbox / "copied")
    repository.served.clear()
    for name, content in CONTENTS.items():
        (sandbox / "maven" / name).parent.mkdir(parents=True)
        (sandbox / "maven" / name).write_bytes(content)

    for source in ("copied", "maven"):
        assert found(jars.fetch(lock, sandbox / f"from-{source}", Options(jar_folder=source))) == FETCHED

    (sandbox / "maven" / FIRST).write_bytes(CONTENTS[FIRST].upper())
    with pytest.raises(UnavailableError, match="checksum"):
        jars.fetch(lock, sandbox / "from-corrupt", Options(jar_folder="maven"))
    (sandbox / "maven" / FIRST).unlink()
    with pytest.raises(UnavailableError, match=re.escape("org.one.core-1.0.jar")):
        jars.fetch(lock, sandbox / "from-lacking", Options(jar_folder="maven"))
    assert repository.served == []


def test_the_lock_holds_what_the_pom_asks_for():
    pom = ElementTree.parse(jars.NEO4J.with_name("pom.xml"))
    gds = pom.findtext("properties/gds.version")
    asked = {tuple(part.text.replace("${gds.version}", gds) for part in one) for one in pom.iter("dependency")}
    locked = jars.read_lock(jars.NEO4J)

    assert len(asked) == 7
    assert asked <= {(jar.group, jar.artifact, jar.version) for jar in locked}
    assert len({jar.name for jar in locked}) == len(locked)
