"""Generated payments and their truth, as CSV that `ringwatch load` reads without a mapping."""

from collections.abc import Iterable

import polars as pl

from ringwatch.synthetic.marketplace import Planted

COLUMNS = ("id", "time", "sender", "receiver", "amount", "currency", "type", "product")


def payments_csv(payments: pl.DataFrame, *, header: bool) -> bytes:
    rows = payments.select(COLUMNS).with_columns(pl.col("time").cast(pl.Datetime("us")))
    return rows.write_csv(include_header=header, datetime_format="%Y-%m-%dT%H:%M:%SZ").encode()


def labels_csv(planted: Iterable[Planted]) -> bytes:
    """One row for each planted payment. The rows of one shape share a `case`."""
    rows = [
        (case, one.shape, one.detector, one.fraud, transaction, " ".join(sorted(one.customers)))
        for case, one in enumerate(planted, start=1)
        for transaction in one.transactions
    ]
    names = ("case", "shape", "detector", "fraud", "transaction", "customers")
    return pl.DataFrame(rows, schema=names, orient="row").write_csv().encode()
