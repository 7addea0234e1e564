import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.support.containers import ROOT, copied_by_dockerfile


@dataclass(frozen=True)
class Installed:
    """The package alone in a folder. Its dependencies are the test environment's."""

    folder: Path

    @property
    def environment(self):
        return os.environ | {"PYTHONPATH": str(self.folder)}

    @property
    def command(self):
        return [sys.executable, self.folder / "bin/ringwatch"]

    def python(self, code):
        return run(sys.executable, "-c", code, env=self.environment)

    def ringwatch(self, *arguments):
        return run(*self.command, *arguments, env=self.environment)


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def install(source, folder):
    options = ("--no-deps", "--no-index", "--no-build-isolation", "--no-compile", "--no-cache-dir")
    run(sys.executable, "-m", "pip", "install", *options, "--target", folder, source)
    return Installed(folder)


def copy(names, to):
    to.mkdir()
    for name in names:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, to / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, to)
    return to


@pytest.fixture(scope="session")
def from_wheel(tmp_path_factory):
    """Built by way of a source archive, from just the files that the Dockerfile copies."""
    folder = tmp_path_factory.mktemp("wheel")
    source = copy(copied_by_dockerfile(), folder / "source")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, source)
    shutil.rmtree(source)
    [wheel] = folder.glob("*.whl")
    return install(wheel, folder / "site")


@pytest.fixture(scope="session")
def from_git(tmp_path_factory):
    """With our .gitignore, which must not hide a file that the package needs."""
    folder = tmp_path_factory.mktemp("git")
    source = copy([*copied_by_dockerfile(), ".gitignore"], folder / "source")
    # A hook that runs the tests has GIT_* variables that point at the real repository.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    environment["GIT_CONFIG_GLOBAL"] = os.devnull
    for arguments in (["init"], ["add", "."], ["commit", "--message=Test"]):
        run("git", "-c", "user.name=Test", "-c", "user.email=test@localhost", *arguments, cwd=source, env=environment)
    installed = install(f"git+{source.as_uri()}", folder / "site")
    shutil.rmtree(source)
    return installed
