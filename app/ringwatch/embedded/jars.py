"""Fetches the jars that a lock names into the cache. A file gets its name there only after its checksum is right."""

import hashlib
import re
import shutil
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TimeRemainingColumn, TransferSpeedColumn

from ringwatch.domain.errors import UnavailableError, UsageError
from ringwatch.embedded.locks import locked
from ringwatch.embedded.options import MIB, Options
from ringwatch.settings import read

NEO4J = Path(__file__).with_name("neo4j.lock")

ATTEMPTS = 3
CONNECTIONS = 6
TIMEOUT_SECONDS = 30


@dataclass(frozen=True)
class Jar:
    group: str
    artifact: str
    version: str
    classifier: str
    folder: str
    size: int
    sha256: str

    @property
    def maven_name(self) -> str:
        return "-".join(filter(None, (self.artifact, self.version, self.classifier))) + ".jar"

    @property
    def name(self) -> str:
        """With the group in front, since two groups may use one artifact name."""
        return f"{self.group}.{self.maven_name}"

    @property
    def maven_path(self) -> Path:
        return Path(*self.group.split("."), self.artifact, self.version, self.maven_name)

    def matches(self, file: Path) -> bool:
        if not file.is_file() or file.stat().st_size != self.size:
            return False
        with file.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest() == self.sha256


def read_lock(lock: Path) -> list[Jar]:
    jars = []
    for line in lock.read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            coordinates, folder, size, sha256 = line.split()
            group, artifact, version, *classifier = coordinates.split(":")
            jars.append(Jar(group, artifact, version, "".join(classifier), folder, int(size), sha256))
    return jars


def fetch(lock: Path, cache: Path, options: Options | None = None) -> Path:
    """Return a folder whose `lib/` and `plugins/` hold the lock's jars, each just verified."""
    options = options or read(Options)
    jars = read_lock(lock)
    # Named by content, so that two releases of ringwatch can share a cache without mixing their class paths.
    target = cache / f"{lock.stem}-{hashlib.sha256(''.join(jar.sha256 for jar in jars).encode()).hexdigest()[:12]}"

    def lacking(among: list[Jar]) -> list[Jar]:
        return [jar for jar in among if not jar.matches(target / jar.folder / jar.name)]

    try:
        if missing := lacking(jars):
            target.mkdir(parents=True, exist_ok=True)
            with locked(target / "lock", f"fetching {lock.stem}"):
                if missing := lacking(missing):
                    _fill(target, missing, options, lock.stem)
    except OSError as error:
        raise UnavailableError(f"cannot keep jars in {cache} (RINGWATCH_CACHE): {error}") from error
    return target


def _fill(target: Path, jars: list[Jar], options: Options, title: str) -> None:
    scratch = target / "partial"
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir()
    obtain: Callable[[Jar], Path]
    if options.jar_folder:
        folder = options.jar_folder.expanduser()
        if not folder.is_dir():
            raise UsageError(f"RINGWATCH_JAR_FOLDER: {folder} is not a folder")
        obtain = partial(_copy, folder=folder, by_name={file.name: file for file in folder.rglob("*.jar")}, to=scratch)
    else:
        mirror = options.maven_mirror.get_secret_value().rstrip("/") if options.maven_mirror else None
        obtain = partial(_download, mirror=mirror, to=scratch)

    def place(jar: Jar) -> int:
        (target / jar.folder).mkdir(exist_ok=True)
        obtain(jar).replace(target / jar.folder / jar.name)
        return jar.size

    total = sum(jar.size for jar in jars)
    console = Console(stderr=True)
    console.print(f"Fetching {title}, once: {len(jars)} files, {total / MIB:.0f} MB", highlight=False)
    columns = BarColumn(), DownloadColumn(binary_units=True), TransferSpeedColumn(), TimeRemainingColumn()
    pool = ThreadPoolExecutor(CONNECTIONS)
    try:
        with Progress(*columns, console=console, redirect_stdout=False) as progress:
            bar = progress.add_task(title, total=total)
            for placed in as_completed([pool.submit(place, jar) for jar in jars]):
                progress.advance(bar, placed.result())
    finally:
        pool.shutdown(cancel_futures=True)
        shutil.rmtree(scratch, ignore_errors=True)


def _copy(jar: Jar, folder: Path, by_name: dict[str, Path], to: Path) -> Path:
    """From a copy of another machine's cache, or from a Maven repository on disk."""
    source = by_name.get(jar.name, folder / jar.maven_path)
    if not source.is_file():
        raise UnavailableError(f"RINGWATCH_JAR_FOLDER ({folder}) has neither {jar.name} nor {jar.maven_path}")
    copy = shutil.copyfile(source, to / jar.name)
    if not jar.matches(copy):
        raise UnavailableError(f"{source} is not the published jar: its SHA-256 checksum differs. Copy it again.")
    return copy


def _download(jar: Jar, mirror: str | None, to: Path) -> Path:
    from jgo.maven import MavenContext  # Slow to import, and needed once in a machine's life.

    repositories = {"mirror": mirror} if mirror else None
    context = MavenContext(repo_cache=to, local_repos=[], remote_repos=repositories, timeout=TIMEOUT_SECONDS)
    artifact = context.project(jar.group, jar.artifact).at_version(jar.version).artifact(classifier=jar.classifier)
    file = to / jar.maven_path
    for _ in range(ATTEMPTS):
        file.unlink(missing_ok=True)
        try:
            artifact.resolve()
        except RuntimeError:
            reason = "the repository does not serve it"
            break
        except OSError as error:
            reason = re.sub(r"//[^/\s]*@", "//", str(error))
        else:
            if jar.matches(file):
                return file
            reason = "its SHA-256 checksum differs from the published jar's"
    raise UnavailableError(
        f"cannot fetch {jar.maven_name}: {reason}. Run the command again to go on from here. Without access to Maven's "
        "central repository, set RINGWATCH_MAVEN_MIRROR or RINGWATCH_JAR_FOLDER."
    )
