"""Gradient-boosted trees, kept in XGBoost's own data format."""

import json
from typing import Any

import numpy as np
import polars as pl

from ringwatch.detectors.syndicates.network import Flags, Floats

TREES = 150
MOST_REASONS = 3
NEIGHBOURHOOD = "neighbourhood"

_SETTINGS = {
    "objective": "binary:logistic",
    "max_depth": 4,
    "eta": 0.08,
    "subsample": 0.8,
    "colsample_bytree": 0.6,
    "min_child_weight": 0.5,
}
# On fewer rows, threads spend longer waiting for each other than they save.
_ROWS_FOR_THREADS = 50_000


def with_embedding(table: pl.DataFrame, embedding: Floats) -> pl.DataFrame:
    return table.hstack(
        pl.DataFrame(embedding, [f"{NEIGHBOURHOOD}_{n}" for n in range(embedding.shape[1])], orient="row")
    )


def fit(table: pl.DataFrame, fraud: Flags, seed: int) -> bytes:
    import xgboost

    settings = _SETTINGS | {"seed": seed, "nthread": _threads(table)}
    return bytes(xgboost.train(settings, _matrix(table, fraud), TREES).save_raw("ubj"))


def predict(trees: bytes, table: pl.DataFrame) -> Floats:
    return _apply(trees, table)


def reasons(trees: bytes, table: pl.DataFrame) -> list[str]:
    """Per row, as JSON: the features that raise its score most, by their SHAP values. The embedding counts as one."""
    effects = _apply(trees, table, pred_contribs=True)[:, :-1]
    embedded = np.array([name.startswith(NEIGHBOURHOOD) for name in table.columns])
    names = [name for name in table.columns if not name.startswith(NEIGHBOURHOOD)]
    values = np.column_stack([table[names].to_numpy(), np.full(table.height, np.nan)])
    effects = np.column_stack([effects[:, ~embedded], effects[:, embedded].sum(axis=1)]).round(3)
    names.append(NEIGHBOURHOOD)

    def reason(row: int, column: int) -> dict[str, Any]:
        value = None if np.isnan(values[row, column]) else float(f"{values[row, column]:.6g}")
        return {"feature": names[column], "value": value, "effect": effects[row, column]}

    strongest = np.argsort(-effects, axis=1, kind="stable")[:, :MOST_REASONS].tolist()
    return [
        json.dumps([reason(row, column) for column in top if effects[row, column] > 0])
        for row, top in enumerate(strongest)
    ]


def _apply(trees: bytes, table: pl.DataFrame, **options: Any) -> Floats:
    import xgboost

    booster = xgboost.Booster({"nthread": _threads(table)}, model_file=bytearray(trees))
    return np.array(booster.predict(_matrix(table), **options), np.float64)


def _matrix(table: pl.DataFrame, fraud: Flags | None = None) -> Any:
    import xgboost

    return xgboost.DMatrix(table.to_numpy(), fraud, feature_names=table.columns, nthread=_threads(table))


def _threads(table: pl.DataFrame) -> int:
    return 1 if table.height < _ROWS_FOR_THREADS else 0
