"""Where `cypher/` and `migrations/` are: inside an installed package, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "cypher").is_dir() else _PACKAGE.parents[1]

CYPHER = _ROOT / "cypher"
MIGRATIONS = _ROOT / "migrations"
