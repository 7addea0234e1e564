"""The CSV files from which the importer builds the graph that `ingest.writer` would."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from ringwatch.graph import ledger
from ringwatch.ingest.bulk.carrying import Node
from ringwatch.ingest.progress import Progress
from ringwatch.ingest.staging import Part

# The importer reads a byte array as a list of numbers in one cell, which must fit its buffer.
_BATCH_ROWS = 60_000
_BUFFER_BYTES = 16 * 2**20
_LIST_MARK = ";"
_SPELT = np.array([f"{byte - 256 * (byte > 127)}{_LIST_MARK}" for byte in range(256)], "S5")
_TYPES = {str: "string", bool: "boolean", int: "long", float: "double"}
_AS_THEY_ARE = ("sender", "receiver", "currency", "type", "product", "status", "channel", "acquirer", "country")


class UnfitError(Exception):
    """A value would not come through the importer unchanged."""


class Folder:
    def __init__(self, path: Path) -> None:
        # The importer takes a path as a list and as a pattern.
        if re.search(r"[,=()\[\]{}+*?^$|]", str(path)):
            raise UnfitError
        self._path = path
        self._files: dict[tuple[str, ...], Path] = {}
        self._multiline = False

    def add(self, kind: str, label: str, frame: pl.DataFrame) -> None:
        """Append nodes or relationships. The frame's column names are the importer's header."""
        if not frame.height:
            return
        for cells in (cells for cells in frame if cells.dtype == pl.String):
            if cells.str.contains("\0", literal=True).any() or (cells.str.len_bytes() > 0.8 * _BUFFER_BYTES).any():
                raise UnfitError
            self._multiline |= bool(cells.str.contains_any(["\n", "\r"]).any())
        path = self._files.setdefault((kind, label, *frame.columns), self._path / f"{len(self._files)}.csv")
        with path.open("ab") as file:
            frame.write_csv(file, include_header=not file.tell(), quote_style="non_numeric")

    def arguments(self) -> list[str]:
        inputs = [f"--{kind}={label}{'=' * bool(label)}{path}" for (kind, label, *_), path in self._files.items()]
        options = [f"--multiline-fields={str(self._multiline).lower()}", f"--array-delimiter={_LIST_MARK}"]
        return [*inputs, *options, f"--read-buffer-size={_BUFFER_BYTES}", f"--report-file={self._path / 'report'}"]


class _Distinct:
    """Distinct rows of many frames, held in not much more memory than they need."""

    def __init__(self, *columns: str) -> None:
        self._frames = [pl.DataFrame(schema=dict.fromkeys(columns, pl.String))]

    def add(self, *columns: pl.Series) -> None:
        frame = pl.DataFrame(dict(zip(self._frames[0].columns, columns, strict=True))).drop_nulls().unique()
        # A copy, or each string would keep its whole batch in memory.
        self._frames.append(frame.select(pl.all() + ""))
        if sum(frame.height for frame in self._frames[1:]) > max(200_000, self._frames[0].height):
            self._frames = [self.frame().select(pl.all() + "")]

    def frame(self) -> pl.DataFrame:
        return pl.concat(self._frames).unique()


def write_payments(out: Folder, parts: Sequence[Part], progress: Progress) -> None:
    customers, merchants, products = _Distinct("id:ID(Customer)"), _Distinct("id"), _Distinct("id:ID(Product)")
    bought = _Distinct(":START_ID(Customer)", ":END_ID(Product)")
    sold = _Distinct(":START_ID(Product)", ":END_ID(Customer)")
    total, done, arrivals = sum(part.to_store for part in parts), 0, 0
    for part in parts:
        for batch in part.batches(_BATCH_ROWS):
            progress("Preparing the bulk load", done, total)
            _write_batch(out, batch, part.source)
            purchases = batch.filter(pl.col("type") == "purchase")
            customers.add(pl.concat([batch["sender"], batch["receiver"]]))
            merchants.add(purchases["receiver"])
            products.add(batch["product"])
            bought.add(purchases["sender"], purchases["product"])
            sold.add(purchases["product"], purchases["receiver"])
            arrivals += 1
            write_nodes(out, (Node(("Arrival",), {"number": arrivals} | block) for block in ledger.blocks(batch)))
            done += batch.height
    everyone = customers.frame()
    sells = everyone.to_series().is_in(merchants.frame().to_series().implode())
    out.add("nodes", "Customer:Merchant", everyone.filter(sells))
    out.add("nodes", "Customer", everyone.filter(~sells))
    out.add("nodes", "Product", products.frame())
    out.add("relationships", "BOUGHT", bought.frame())
    out.add("relationships", "SOLD_BY", sold.frame())
    write_nodes(out, [Node(("Ledger",), {"id": "payments", "arrivals": arrivals, "payments": done})])


def _write_batch(out: Folder, batch: pl.DataFrame, source: str) -> None:
    nodes: dict[str, str | pl.Expr] = {
        "id:ID(Trx)": "id",
        "time:long": "time",
        "at:datetime": pl.col("time").cast(pl.Datetime("us")).dt.to_string("%Y-%m-%dT%H:%M:%S%.fZ"),
        "amount:double": pl.col("amount").cast(pl.Float64),
        "amount_text": "amount",
        "import_id": pl.lit(source),
        "line:long": "line",
    }
    out.add("nodes", "Trx", batch.select(*_AS_THEY_ARE, "attributes", **nodes))
    for kind, start, end in (
        ("TRX_S", ("sender", "Customer"), ("id", "Trx")),
        ("TRX_R", ("id", "Trx"), ("receiver", "Customer")),
        ("FOR", ("id", "Trx"), ("product", "Product")),
    ):
        ends = {f":START_ID({start[1]})": start[0], f":END_ID({end[1]})": end[0]}
        out.add("relationships", kind, batch.select(**ends).drop_nulls())


def write_nodes(out: Folder, nodes: Iterable[Node]) -> None:
    """Nodes without relationships. Those with the same labels and kinds of property share a file."""
    groups: dict[tuple[str, ...], list[list[str]]] = {}
    for node in nodes:
        if not node.properties or not all(re.fullmatch(r"\w+", name) for name in (*node.labels, *node.properties)):
            raise UnfitError
        cells = {name: _cell(value) for name, value in sorted(node.properties.items())}
        header = (":".join(node.labels), *(f"{name}:{kind}" for name, (kind, _) in cells.items()))
        groups.setdefault(header, []).append([text for _, text in cells.values()])
    for (label, *header_cells), rows in groups.items():
        out.add("nodes", label, pl.DataFrame(rows, schema=dict.fromkeys(header_cells, pl.String), orient="row"))


def _cell(value: Any) -> tuple[str, str]:
    """The importer's name for a value's type, and the value as it reads it."""
    if isinstance(value, bytes | bytearray) and value:
        return "byte[]", _SPELT[np.frombuffer(value, np.uint8)].tobytes().translate(None, b"\0").decode()[:-1]
    if isinstance(value, list):
        items = [_cell(item) for item in value]
        # The importer drops an empty list, and trims or splits some items.
        if not items or any(not text or text != text.strip() or _LIST_MARK in text for _, text in items):
            raise UnfitError
        return f"{items[0][0]}[]", _LIST_MARK.join(text for _, text in items)
    if type(value) not in _TYPES or value in (float("inf"), float("-inf")) or value != value:
        raise UnfitError
    return _TYPES[type(value)], str(value).lower() if isinstance(value, bool) else str(value)
