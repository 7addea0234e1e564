"""Rows of text as payments, or as rejections with the first field that is wrong."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import polars as pl

from ringwatch.domain.transaction import TYPES
from ringwatch.ingest import words
from ringwatch.ingest.batch import SCHEMA
from ringwatch.ingest.columns import amounts, text, times
from ringwatch.ingest.mapping import MAPPABLE
from ringwatch.ingest.plan import MONEY, Plan
from ringwatch.ingest.readers import Rows

REJECTIONS = pl.Schema({"line": pl.Int64(), "field": pl.String(), "reason": pl.String()})
EMPTY = "it is empty"
NO_TYPE = f"is not one of {', '.join(TYPES)}"

_TEXTS = tuple(field for field in MAPPABLE if field not in ("time", *MONEY))
_NEGATIVE = (
    "is negative: say what that means with --negative refund, reverse or absolute, "
    "or for the statement of one account with --set owner=NAME"
)
_MARKED = "is marked as a credit: for the statement of one account add --set owner=NAME, else --negative absolute"
_NOBODY = pl.lit(f"{EMPTY}: --set counterparty=NAME fills empty cells, beside --map counterparty=COLUMN")

Check = tuple[str | None, pl.Expr]
"""A field, and the reason to reject a row for it, or null."""


@dataclass(frozen=True)
class Validated:
    payments: pl.DataFrame
    """As SCHEMA, but with no id where the row has none."""
    rejections: pl.DataFrame
    repeated_hours: int
    """Local times that the clocks passed twice. The first pass is taken."""


def validate(rows: Rows, plan: Plan) -> Validated:
    frame = _parsed(rows, plan)
    money, negative, money_checks = _money(plan)
    parties, party_checks = _statement(plan, negative) if "owner" in plan.sources else _named(plan, negative)
    checks: list[Check] = [
        (None, pl.col("split")),
        ("time", pl.coalesce("time fault", _required("time"))),
        *((field, pl.col(f"{field} fault")) for field in _TEXTS if field in plan.sources),
        *money_checks,
        *party_checks,
        ("type", _unknown("type", f"{NO_TYPE}: map it with --type WORD=TYPE")),
    ]
    by_default = pl.when(pl.col("product").is_null()).then(pl.lit("transfer")).otherwise(pl.lit("purchase"))
    kind = pl.coalesce("type word", by_default)
    if plan.settled.negative == "refund":
        kind = pl.when(negative).then(pl.lit("refund")).otherwise(kind)
    currency = pl.coalesce("currency", "unit") if plan.amount.mixed_units else pl.col("currency")
    frame = frame.with_columns(
        field=pl.coalesce(pl.when(fault.is_not_null()).then(pl.lit(field or "")) for field, fault in checks),
        reason=pl.coalesce(fault for _, fault in checks),
        amount=money,
        type=kind,
        currency=currency,
        **parties,
    )
    sound = frame.filter(pl.col("reason").is_null())
    rejections = frame.drop_nulls("reason").select("line", pl.col("field").replace("", None), "reason")
    return Validated(sound.select(SCHEMA.names()), rejections, int(sound["twice"].sum()))


def _parsed(rows: Rows, plan: Plan) -> pl.DataFrame:
    """Each field's value, and beside it whatever its parser found."""
    nothing = pl.Series(dtype=pl.String).extend_constant(None, len(rows))
    found = {"line": rows.lines, "split": rows.faults, "attributes": nothing, "unit": nothing}
    for field in _TEXTS:
        found[field] = nothing
        if field in plan.sources:
            found[field] = text.clean(plan.sources[field].text(rows))
            found[f"{field} fault"] = text.faults(found[field])
    found["currency"] = _each(found["currency"], words.currency_code)
    found["type word"] = _each(found["type"], partial(words.meaning, plan.types))
    found["direction word"] = _each(found["direction"], partial(words.meaning, plan.directions))

    time = times.parse(plan.sources["time"].text(rows, partial=True), plan.time)
    found |= {"time": time["value"], "time fault": time["fault"], "twice": time["twice"]}
    for field in MONEY:
        if field in plan.sources:
            cells = plan.sources[field].text(rows)
            if field != "amount":
                cells = cells.replace(["-", "--", "–", "—"], None)
            money = amounts.parse(cells, plan.amount)
            found |= {f"{field} {part.name}": part for part in money} | {f"{field} cell": cells}
            found["unit"] = found["unit"].fill_null(money["unit"])
    if plan.keep:
        kept = pl.DataFrame({str(number): rows.cells[name] for number, name in enumerate(plan.keep)})
        found["attributes"] = kept.to_struct().struct.rename_fields(plan.keep).struct.json_encode()
    return pl.DataFrame(found)


def _each(cells: pl.Series, change: Callable[[str], str | None]) -> pl.Series:
    changed = {cell: change(cell) for cell in cells.drop_nulls().unique()}
    return cells.replace_strict(changed, default=None, return_dtype=pl.String) if changed else cells


def _money(plan: Plan) -> tuple[pl.Expr, pl.Expr, list[Check]]:
    """The amount, whether it is negative or a debit, and what may be wrong with it."""
    if "amount" in plan.sources:
        fault = pl.coalesce("amount fault", _required("amount value"))
        return pl.col("amount value"), pl.col("amount negative"), [("amount", fault)]
    sides = [side for side in ("debit", "credit") if side in plan.sources]
    debit, credit = (pl.col(f"{side} value") if side in sides else pl.lit(None, pl.String) for side in MONEY[1:])
    paid, received = (side.str.contains("[1-9]").fill_null(False) for side in (debit, credit))
    amount = pl.when(paid).then(debit).otherwise(pl.coalesce(credit, debit))
    checks: list[Check] = [(side, pl.col(f"{side} fault")) for side in sides]
    checks.append(("amount", pl.when(paid & received).then(pl.lit("both debit and credit are filled"))))
    checks.append(("amount", pl.when(amount.is_null()).then(pl.lit("both debit and credit are empty"))))
    if "credit" in sides:
        checks.append(("credit", _where(pl.col("credit negative"), "credit cell", "is a negative credit")))
    if "debit" in sides:
        # Some banks write every debit as negative. Elsewhere a negative debit is money that comes back.
        paid &= pl.col("debit negative") == plan.negative_debits
    return amount, paid, checks


def _named(plan: Plan, negative: pl.Expr) -> tuple[dict[str, pl.Expr], list[Check]]:
    """Sender and receiver each have a column."""
    rule = plan.settled.negative or "reject"
    swap = negative & (rule in ("refund", "reverse"))
    checks: list[Check] = [
        ("sender", _required("sender")),
        ("receiver", _required("receiver")),
        ("amount", _where(negative & (rule == "reject"), "amount cell", _NEGATIVE)),
        ("amount", _where(pl.col("amount credit") & (rule != "absolute"), "amount cell", _MARKED)),
    ]
    return _oriented(swap, pl.col("receiver"), pl.col("sender")), checks


def _statement(plan: Plan, negative: pl.Expr) -> tuple[dict[str, pl.Expr], list[Check]]:
    """One party is the account's owner, and a sign or a word says which."""
    owner, sender, receiver = pl.col("owner"), pl.col("sender"), pl.col("receiver")
    others = (pl.when(party != owner).then(party) for party in (sender, receiver))
    other = pl.coalesce("counterparty", *others, sender, receiver)
    checks: list[Check] = [("owner", _required("owner")), ("counterparty", pl.when(other.is_null()).then(_NOBODY))]
    outgoing = negative
    if "direction" in plan.sources:
        outgoing = pl.col("direction word") == "out"
        unknown = _unknown("direction", "is no known direction: map it with --direction WORD=in or WORD=out")
        checks.append(("direction", pl.coalesce(_required("direction"), unknown)))
        checks.append(("direction", _where(negative & ~outgoing, "direction", "stands beside a negative amount")))
    # A row between two others, as on a joint account, says for itself who pays.
    apart = (pl.col("counterparty").is_null() & (sender != owner) & (receiver != owner)).fill_null(False)
    parties = _oriented(outgoing, owner, other)
    return {name: pl.when(apart).then(name).otherwise(party) for name, party in parties.items()}, checks


def _oriented(one_pays: pl.Expr, one: pl.Expr, other: pl.Expr) -> dict[str, pl.Expr]:
    return {
        "sender": pl.when(one_pays).then(one).otherwise(other),
        "receiver": pl.when(one_pays).then(other).otherwise(one),
    }


def _required(column: str) -> pl.Expr:
    return pl.when(pl.col(column).is_null()).then(pl.lit(EMPTY))


def _unknown(field: str, reason: str) -> pl.Expr:
    return _where(pl.col(f"{field} word").is_null(), field, reason)


def _where(wrong: pl.Expr, cells: str, reason: str) -> pl.Expr:
    return pl.when(wrong).then(text.quoting(pl.col(cells), reason))
