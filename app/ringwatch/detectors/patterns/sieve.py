"""Discards, in DuckDB, the anchors that cannot match. What is left goes to the Cypher, which alone decides."""

import re
import threading
from collections.abc import Mapping
from typing import Any

import duckdb
import numpy as np
import numpy.typing as npt
import pyarrow as pa

from ringwatch.domain.times import DAY
from ringwatch.domain.transaction import TYPES
from ringwatch.graph.ledger import text_key
from ringwatch.graph.rates import Rates

# A sieve reads the table that it is given and nothing else: no file, no extension, no spilling to disk.
_SEALED: dict[str, Any] = {
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "memory_limit": "400MB",
    "temp_directory": "",
    "preserve_insertion_order": False,
    "lock_configuration": True,
}

Moment = tuple[int, list[float]]


class SieveError(Exception):
    """The search goes on without the sieve."""


def base_values(rows: npt.NDArray[np.void], rates: Rates) -> npt.NDArray[np.float64]:
    """Each amount in the base currency, or NaN without a rate."""
    values = np.full(len(rows), np.nan)
    for currency, (days, history) in rates.history.items():
        chosen = np.flatnonzero(rows["currency"] == text_key(currency))
        positions = np.searchsorted(days, rows["time"][chosen] // DAY, side="right")
        values[chosen] = rows["amount"][chosen] * np.array([np.nan, *history])[positions]
    return values


def sift(
    sql: str, rows: npt.NDArray[np.void], values: npt.NDArray[np.float64], params: Mapping[str, Any], timeout: float
) -> list[Moment]:
    """The times, in order and within `$from`..`$to`, and the amounts of the payments that the sieve keeps."""
    columns = {name: pa.array(rows[name]) for name in ("time", "sender", "receiver", "amount", "currency")}
    payments = pa.table(
        columns
        | {
            "type": pa.DictionaryArray.from_arrays(pa.array(rows["type"]), pa.array(TYPES)),
            "value": pa.array(values, from_pandas=True),
        }
    )
    text = (
        f"SELECT time, list(DISTINCT amount) FROM (\n{sql.strip().rstrip(';')}\n) "
        "WHERE time BETWEEN $from AND $to GROUP BY time ORDER BY time"
    )
    used = set(re.findall(r"\$(\w+)", re.sub(r"--.*", "", text)))
    with duckdb.connect(config=_SEALED) as connection:
        connection.register("payments", payments)
        alarm = threading.Timer(timeout, connection.interrupt)
        alarm.start()
        try:
            return connection.execute(text, {name: params[name] for name in used & params.keys()}).fetchall()
        except duckdb.Error as error:
            raise SieveError(str(error).splitlines()[0]) from error
        finally:
            alarm.cancel()
            alarm.join()
