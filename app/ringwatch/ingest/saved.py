"""Mappings saved by name. They are files, since `check` uses them without a database."""

import json
import re
import tempfile
from pathlib import Path

from ringwatch.domain.errors import NotFoundError, UnavailableError, UsageError
from ringwatch.ingest.mapping import Mapping, mapping_of
from ringwatch.ingest.readers import naming
from ringwatch.settings import Environment, Settings, read

_NAME = re.compile(r"[a-z0-9][a-z0-9_.-]{0,63}")


class _Place(Environment):
    mappings: Path | None = None


def names(settings: Settings) -> list[str]:
    return sorted(path.stem for path in _folder(settings).glob("*.json") if _NAME.fullmatch(path.stem))


def get(settings: Settings, name: str) -> Mapping:
    path = _existing(settings, name)
    with naming(f"the mapping {name!r}"):
        return mapping_of(path.read_bytes())


def save(settings: Settings, name: str, mapping: Mapping) -> None:
    path = path_of(settings, name)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=path.parent, delete=False) as draft:
            draft.write(json.dumps(mapping.given(), indent=2, ensure_ascii=False) + "\n")
        Path(draft.name).chmod(0o644)
        Path(draft.name).replace(path)
    except OSError as error:
        raise UnavailableError(f"cannot save the mapping in {path.parent}: {error.strerror}") from None


def delete(settings: Settings, name: str) -> None:
    path = _existing(settings, name)
    with naming(f"the mapping {name!r}"):
        path.unlink(missing_ok=True)


def path_of(settings: Settings, name: str) -> Path:
    if not _NAME.fullmatch(name.lower()):
        raise UsageError(f"{name!r} cannot name a mapping: use up to 64 letters, digits, dots, dashes and underscores")
    return _folder(settings) / f"{name.lower()}.json"


def _existing(settings: Settings, name: str) -> Path:
    path = path_of(settings, name)
    if not path.is_file():
        raise NotFoundError(
            f"no mapping is saved as {name!r}; the saved ones are: {', '.join(names(settings)) or 'none'}"
        )
    return path


def _folder(settings: Settings) -> Path:
    return (read(_Place).mappings or settings.home / "mappings").expanduser()
