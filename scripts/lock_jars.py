"""Resolve a pom with Maven, and write the lock of its runtime jars.

python scripts/lock_jars.py app/ringwatch/embedded/pom.xml app/ringwatch/embedded/neo4j.lock
"""

import argparse
import hashlib
import re
import subprocess
import tempfile
from pathlib import Path

HEADER = "# Written by scripts/lock_jars.py. Columns: coordinates, folder, bytes, SHA-256.\n"

# Neo4j looks for procedures in plugins/ alone.
PLUGIN_GROUP = "org.neo4j.gds"

_LISTED = re.compile(
    r"\s*(?P<group>[^:\s]+):(?P<artifact>[^:]+):jar:(?:(?P<classifier>[^:]+):)?(?P<version>[^:]+)"
    r":(?:compile|runtime):(?P<path>.+?\.jar)"
)


def resolve(pom: Path) -> str:
    with tempfile.TemporaryDirectory() as folder:
        listing = Path(folder) / "jars.txt"
        options = ["-DincludeScope=runtime", "-DoutputAbsoluteArtifactFilename=true", f"-DoutputFile={listing}"]
        subprocess.run(["mvn", "--batch-mode", "--quiet", "--file", pom, "dependency:list", *options], check=True)
        return listing.read_text(encoding="utf-8")


def lock_line(listed: re.Match[str]) -> str:
    content = Path(listed["path"]).read_bytes()
    coordinates = ":".join(filter(None, listed.group("group", "artifact", "version", "classifier")))
    folder = "plugins" if listed["group"] == PLUGIN_GROUP else "lib"
    return f"{coordinates} {folder} {len(content)} {hashlib.sha256(content).hexdigest()}\n"


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the lock of a pom's runtime jars. Needs Maven.")
    parser.add_argument("pom", type=Path)
    parser.add_argument("lock", type=Path)
    arguments = parser.parse_args()
    listed = filter(None, map(_LISTED.match, resolve(arguments.pom).splitlines()))
    arguments.lock.write_text(HEADER + "".join(sorted(map(lock_line, listed))), encoding="utf-8")


if __name__ == "__main__":
    main()
