"""The id of a row that has none: a hash of its values, and its repeat number in the file.

This is a stored format. Any change makes a file that was loaded before load a second time.
"""

import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import numpy.typing as npt
import polars as pl

Keys = npt.NDArray[np.uint64]

NO_KEYS: Keys = np.empty(0, np.uint64)

# An empty field is left out, so a field added later changes no id.
_HASHED = (
    *("time", "sender", "receiver", "amount", "currency", "type"),
    *("product", "status", "channel", "acquirer", "country"),
)


def digest(payment: Mapping[str, Any]) -> str:
    """Equal for payments of equal content, where 1.50 equals 1.5."""
    amount = payment["amount"]
    values = {
        **payment,
        "time": str(payment["time"]),
        "amount": amount.rstrip("0").rstrip(".") if "." in amount else amount,
    }
    return _hash("".join(f"{name}:{len(values[name])}:{values[name]}" for name in _HASHED if values[name] is not None))


def digests(payments: pl.DataFrame) -> pl.Series:
    """`digest` of each row."""
    values = {name: pl.col(name).cast(pl.String) for name in _HASHED}
    values["amount"] = values["amount"].str.replace(r"\.0*$|(\.[0-9]*[1-9])0+$", "$1")
    parts = [pl.format(f"{name}:{{}}:{{}}", value.str.len_chars(), value) for name, value in values.items()]
    texts = payments.select(pl.concat_str(parts, ignore_nulls=True)).to_series()
    return pl.Series("digest", [_hash(text) for text in texts.to_list()], pl.String)


def _hash(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=12).hexdigest()


class Repeats:
    """Counts equal rows across the batches of one file, in eight bytes a row."""

    def __init__(self, seen: Keys = NO_KEYS) -> None:
        self.seen = seen
        """Sorted."""

    def ids(self, hashes: pl.Series) -> pl.Series:
        """An id for each digest, and null for null."""
        frame = hashes.to_frame("digest").with_columns(key=pl.col("digest").str.head(15).str.to_integer(base=16))
        keys = frame["key"].fill_null(0).to_numpy().astype(np.uint64)
        before = np.searchsorted(self.seen, keys, "right") - np.searchsorted(self.seen, keys, "left")
        self.seen = np.sort(np.concatenate([self.seen, np.sort(keys[hashes.is_not_null().to_numpy()])]), kind="stable")
        number = pl.col("key").cum_count().over("key") + pl.lit(pl.Series(before))
        return frame.select(pl.format("{}-{}", "digest", number)).to_series()
