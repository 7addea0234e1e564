"""The console's files, found on disk."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

STATIC = Path(__file__).resolve().parent / "static"

# A module in one of these folders joins the console by being there.
PLUGGABLE = ("pages", "evidence", "customer")

# Not `mimetypes`: it reads the machine's own tables, and a browser refuses a module of the wrong type.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}


@dataclass(frozen=True)
class File:
    content: bytes
    media_type: str
    etag: str


def read_all() -> dict[str, File]:
    """Every file by its path. A request only ever looks into this table, never at the disk."""
    files = {
        path.relative_to(STATIC).as_posix(): _file(path.read_bytes(), _MEDIA_TYPES.get(path.suffix, "text/plain"))
        for path in STATIC.rglob("*")
        if path.is_file()
    }
    found = {folder: sorted(path.stem for path in (STATIC / folder).glob("*.js")) for folder in PLUGGABLE}
    return files | {"found.js": _file(f"export default {json.dumps(found)};\n".encode(), _MEDIA_TYPES[".js"])}


def _file(content: bytes, media_type: str) -> File:
    return File(content, media_type, f'"{hashlib.sha256(content).hexdigest()[:20]}"')
