"""A small file of payments, and ways to write it and to read it back."""

import csv
import io
from contextlib import ExitStack
from dataclasses import dataclass

from ringwatch.ingest.mapping import mapping_of
from ringwatch.ingest.preview import transactions
from ringwatch.ingest.sifting import sift
from ringwatch.ingest.staging import stage

HEADER = ["time", "sender", "receiver", "amount"]
ROWS = [
    ["2025-03-04T10:30:00", "José Núñez", "007", "1234.5"],
    ["2025-03-15T23:05:09", "007", "Müller, Bob", "80.08"],
    ["2025-04-25T00:00:00", "Müller, Bob", "1234567890123456789", "12"],
    ["2025-04-25T00:00:00", "Müller, Bob", "1234567890123456789", "12"],
]
HEAD = "time,sender,receiver,amount\n"


def as_csv(rows=(HEADER, *ROWS), **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return text.getvalue()


@dataclass
class Read:
    payments: list
    lines: list
    errors: list
    notes: str
    duplicates: int

    def column(self, *fields):
        return [row[fields[0]] if len(fields) == 1 else tuple(row[field] for field in fields) for row in self.payments]

    @property
    def rejected(self):
        return [(error.line, error.field) for error in self.errors]


def read(content, name="payments", **mapping):
    with ExitStack() as stack:
        data = content.encode() if isinstance(content, str) else content
        staged = stage(stack, io.BytesIO(data), name, mapping_of(mapping))
        sift([staged])
        payments = list(transactions(staged))
        duplicates = sum(part.duplicates for part in staged.parts)
        assert staged.read == len(payments) + duplicates + staged.rejected
        lines = [line for part in staged.parts for batch in part.batches() for line in batch["line"]]
        notes = "\n".join([*staged.notes, *(note for part in staged.parts for note in part.notes)])
        return Read(payments, lines, staged.errors(), notes, duplicates)


def cypher(graph, text, **params):
    return graph.writing(lambda tx: tx.run_text(text, params))


def stored_ids(graph):
    return sorted(cypher(graph, "MATCH (t:Trx) RETURN collect(t.id) AS ids")[0]["ids"])
