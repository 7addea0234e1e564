"""Everything that is decided about a table before its first row is read."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain

from ringwatch.domain.errors import InvalidInputError, UsageError
from ringwatch.domain.transaction import TYPES
from ringwatch.ingest import sources, words
from ringwatch.ingest.columns import amounts, times
from ringwatch.ingest.columns.text import shown
from ringwatch.ingest.mapping import MAPPABLE, Mapping
from ringwatch.ingest.readers import Table, name_key
from ringwatch.ingest.sources import Source

MONEY = ("amount", "debit", "credit")


@dataclass(frozen=True)
class Plan:
    sources: dict[str, Source]
    keep: tuple[str, ...]
    time: times.Style
    amount: amounts.Style
    negative_debits: bool
    types: dict[str, str]
    directions: dict[str, str]
    settled: Mapping
    """Leaves nothing to detect, so that a few of the rows read as they do among all."""
    notes: tuple[str, ...]


def plan(table: Table, mapping: Mapping) -> Plan:
    notes = list(table.notes)
    found = sources.resolve(table, mapping)
    if "type" in found and not (mapping.type or "type" in mapping.map or "type" in mapping.set):
        mapping = mapping.model_copy(update={"type": _foreign_types(table, found, notes)})
    keep = tuple(dict.fromkeys(sources.column_named(name, table, "--keep") for name in mapping.keep))
    types = words.TYPE_WORDS | {words.word_key(word): ours for word, ours in mapping.type.items()}
    directions = words.DIRECTION_WORDS | {words.word_key(word): way for word, way in mapping.direction.items()}
    if "type" in found and (constant := found["type"].constant) and words.word_key(constant) not in types:
        raise UsageError(f"--set type: {constant!r} is not one of {', '.join(TYPES)}")

    with _about(found["time"]):
        time = times.survey(found["time"].column(table, partial=True), mapping.time_style())
    money = [found[field] for field in MONEY if field in found]
    native = any(name in table.numeric for source in money for name in source.columns)
    with _about(money[0]):
        cells = chain.from_iterable(source.column(table) for source in money)
        amount = amounts.survey(cells, "point" if native else mapping.decimal, favours_point=table.favours_point)
    if "owner" in found and "amount" in found and "direction" not in found:
        _check_signed(table, found["amount"], amount, mapping, notes)
    negative_debits = "debit" in found and _mostly_negative(table, found["debit"], amount)
    notes += [*time.notes, *amount.notes]
    if amount.mixed_units and "currency" not in found:
        notes.append("each row's currency is taken from the sign beside its amount")
    if "id" not in found:
        notes.append("ids are derived from the rows")

    settled = mapping.model_copy(
        update={
            "map": {field: found[field].template for field in MAPPABLE if field in found and found[field].pieces},
            "keep": list(keep),
            "date_order": time.order,
            "decimal": amount.mark,
            **dict.fromkeys(("encoding", "header_line", "part")),
        }
    )
    return Plan(found, keep, time, amount, negative_debits, types, directions, settled, tuple(notes))


def _foreign_types(table: Table, found: dict[str, Source], notes: list[str]) -> dict[str, str]:
    """Nobody asked for this column to be read, so its words cost rows only where it is plainly meant as ours."""
    seen: dict[str, None] = {}
    for cells in found["type"].column(table):
        seen |= dict.fromkeys(cells.drop_nulls().unique(maintain_order=True).head(1000))
    foreign = [word for word in seen if words.word_key(word) not in words.TYPE_WORDS]
    ours = {field for field, source in found.items() if name_key(source.template) == field}
    if not foreign or ours >= {"time", "sender", "receiver", "amount", "type"}:
        return {}
    if "type" in ours and len(foreign) < len(seen):
        return {}
    default = "purchase" if "product" in found else "transfer"
    listed = ", ".join(map(shown, foreign[:8])) + ", …" * (len(foreign) > 8)
    notes.append(f"{listed} in column {found['type'].template!r} read as {default}: --type WORD=TYPE says otherwise")
    return {words.ANY_OTHER: default}


def _check_signed(table: Table, source: Source, style: amounts.Style, mapping: Mapping, notes: list[str]) -> None:
    """Without a single sign, a statement's spending would all be read as income."""
    parsed = (amounts.parse(cells, style) for cells in source.column(table))
    if not any((part["negative"] | part["credit"]).any() for part in parsed):
        notes.append("no amount is negative, so all money comes IN to the owner: if not, add --map direction=COLUMN")
    if mapping.negative not in (None, "reject"):
        raise UsageError("--negative does not apply to a statement, where a negative amount is one that the owner pays")


def _mostly_negative(table: Table, source: Source, style: amounts.Style) -> bool:
    parsed = (amounts.parse(cells, style) for cells in source.column(table))
    return sum(2 * int(part["negative"].sum()) - int(part["value"].str.contains("[1-9]").sum()) for part in parsed) > 0


@contextmanager
def _about(source: Source) -> Iterator[None]:
    try:
        yield
    except InvalidInputError as error:
        raise type(error)(f"column {source.template or source.constant!r}: {error}") from None
