"""The Dockerfile and the Compose file, read as data."""

from pathlib import Path

import yaml

ROOT = Path(__file__).parents[2]


def instructions(name):
    """The arguments of each of the Dockerfile's instructions of this kind."""
    lines = (ROOT / "Dockerfile").read_text().replace("\\\n", " ").splitlines()
    return [line.removeprefix(name).strip() for line in lines if line.startswith(f"{name} ")]


def copied_by_dockerfile():
    return [name for copy in instructions("COPY") if not copy.startswith("--from") for name in copy.split()[:-1]]


def services():
    return yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
