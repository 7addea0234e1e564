"""The options with which `check`, `load` and `mappings save` are told how to read a file."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from ringwatch.domain.errors import UsageError
from ringwatch.ingest import saved
from ringwatch.ingest.mapping import Mapping, mapping_of
from ringwatch.ingest.readers import Source
from ringwatch.settings import Settings

F = TypeVar("F", bound=Callable[..., Any])

FILE = click.Path(allow_dash=True, path_type=Path, readable=False)

_PAIRS = ("map", "set", "type", "direction")
_OPTIONS = (
    click.option("--mapping", metavar="NAME", help="Start from a saved mapping."),
    click.option(
        "--map",
        multiple=True,
        metavar="FIELD=COLUMN",
        help="Read a field from a column, by name or number, or from a template such as '{bank}/{account}'.",
    ),
    click.option("--set", multiple=True, metavar="FIELD=VALUE", help="A constant. With --map, it fills empty cells."),
    click.option("--type", multiple=True, metavar="WORD=TYPE", help="What one of the file's words for a type means."),
    click.option("--direction", multiple=True, metavar="WORD=in|out", help="Likewise, for a statement's directions."),
    click.option("--keep", multiple=True, metavar="COLUMN", help="Store a further column as an attribute."),
    click.option(
        "--negative",
        type=click.Choice(["reject", "refund", "reverse", "absolute"]),
        help="What a negative amount means.  [default: reject]",
    ),
    click.option("--timezone", metavar="ZONE", help="The zone of times that name none.  [default: UTC]"),
    click.option("--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="Where the dates do not show it."),
    click.option("--step", metavar="DURATION", help="Times are step numbers, each this long, such as 1d."),
    click.option("--start", metavar="TIME", help="The time of step 0.  [default: 1970-01-01]"),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="Where the amounts do not show it."),
    click.option("--encoding", metavar="NAME", help="Where the text does not show it, such as cp1252 or gbk."),
    click.option("--header-line", type=int, metavar="N", help="The line of the column names, or 0 for none."),
    click.option("--part", metavar="NAME", help="Read one sheet, or one member of a zip archive, alone."),
)


def mapping_options(command: F) -> F:
    """The command takes them as `**options`, for `chosen_mapping`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def chosen_mapping(settings: Settings, options: dict[str, Any]) -> Mapping:
    given = {key: value for key, value in options.items() if key != "mapping"}
    mapping = mapping_of(given | {key: _pairs(key, given[key]) for key in _PAIRS})
    return mapping.over(saved.get(settings, options["mapping"])) if options["mapping"] else mapping


def source_of(path: Path) -> tuple[Source, str]:
    """What to read, and its name in messages and records."""
    if str(path) == "-":
        return sys.stdin.buffer, "standard input"
    return path, click.format_filename(path.name or path)


def _pairs(option: str, texts: tuple[str, ...]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        key, sign, value = text.partition("=") if option in ("map", "set") else text.rpartition("=")
        if not sign:
            raise UsageError(f"--{option} takes two things joined by =, which {text!r} lacks")
        if pairs.setdefault(key, value) != value:
            raise UsageError(f"--{option} is given twice for {key!r}")
    return pairs
