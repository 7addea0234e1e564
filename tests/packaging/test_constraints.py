import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.containers import ROOT


def test_every_pin_is_a_plain_version_that_the_project_allows():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = dict(line.split("==") for line in (ROOT / "constraints.txt").read_text().splitlines())
    versions = {canonicalize_name(name): version for name, version in pins.items()}

    for requirement in map(Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]):
        name = canonicalize_name(requirement.name)
        if requirement.marker is None or requirement.marker.evaluate():
            assert name in versions, f"{name} is not pinned: run `make constraints`"
            assert requirement.specifier.contains(versions[name]), name
