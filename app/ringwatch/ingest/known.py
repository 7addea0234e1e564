"""What one load has stored so far, so that its next batch need not ask the database again."""

from collections import defaultdict
from itertools import count

import polars as pl

from ringwatch.graph.client import Graph, Tx

MOST_KEYS = 4_000_000


class Known:
    """Holds only while nobody else writes. Each batch checks that under the ledger's lock, and forgets all if not."""

    def __init__(self) -> None:
        self.everything = False
        """The store held no payments when this began, so whatever is not known is new."""
        self._met: dict[str, int] = {}
        self._left: dict[str, int] | None = None
        self._keys: defaultdict[str, set[int]] = defaultdict(set)
        self._numbers: defaultdict[str, int] = defaultdict(count().__next__)

    def resume(self, tx: Tx) -> None:
        [found] = tx.run("ingest/counts")
        if found != self._left or len(self._numbers) + sum(map(len, self._keys.values())) > MOST_KEYS:
            self._keys.clear()
            self._numbers.clear()
            self.everything = not (found["payments"] or found["bought"] or found["sold"])
        self._met, self._left = found, None

    def committed(self, graph: Graph, loaded: int) -> None:
        """Without this call, as when a transaction is retried, the next `resume` forgets all.

        Counting inside the batch's transaction would walk all its changes.
        """
        [found] = graph.read("ingest/counts")
        expected = self._met["payments"] + loaded, self._met["arrivals"] + bool(loaded)
        if (found["payments"], found["arrivals"]) == expected:
            self._left = found

    def unknown(self, kind: str, rows: pl.DataFrame) -> pl.DataFrame:
        """The distinct rows, of one or two ids, that are not known. From now on they are."""
        rows, number, known = rows.drop_nulls().unique(), self._numbers, self._keys[kind]
        # Pairs run to millions, and take least room as one integer each.
        keys = [number[row[0]] << 32 | number[row[-1]] for row in rows.iter_rows()]
        unknown = rows.filter(pl.Series([key not in known for key in keys], dtype=pl.Boolean))
        known.update(keys)
        return unknown
