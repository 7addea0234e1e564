"""How well a method finds held-out fraud. Its threshold is chosen on the training side alone."""

import numpy as np
import polars as pl
from sklearn.metrics import average_precision_score, precision_recall_curve, precision_recall_fscore_support

from ringwatch.detectors.syndicates.learning import boosting, splitting
from ringwatch.detectors.syndicates.learning.models import Result
from ringwatch.detectors.syndicates.network import Flags, Floats, columns, ratio

FOLDS = 3


def of_formula(before: pl.Series, after: pl.Series, train: pl.DataFrame, test: pl.DataFrame) -> Result:
    threshold = _best_threshold(before.gather(train["position"]).to_numpy(), train["fraud"].to_numpy())
    return _result("formula", after.gather(test["position"]).to_numpy(), test["fraud"].to_numpy(), threshold)


def of_boosting(
    method: str, before: pl.DataFrame, after: pl.DataFrame, train: pl.DataFrame, test: pl.DataFrame, seed: int
) -> tuple[Result, float]:
    position, fraud = columns(train, "position", "fraud")
    table, folds = before[position], splitting.folds(train, FOLDS, seed)
    unseen = np.zeros(train.height)
    for fold in np.unique(folds):
        aside = folds == fold
        unseen[aside] = boosting.predict(boosting.fit(table.filter(~aside), fraud[~aside], seed), table.filter(aside))
    threshold = _best_threshold(unseen, fraud)
    scores = boosting.predict(boosting.fit(table, fraud, seed), after[test["position"]])
    return _result(method, scores, test["fraud"].to_numpy(), threshold), threshold


def _best_threshold(scores: Floats, fraud: Flags) -> float:
    """For the best F1: midway between the lowest score that it takes and the next below."""
    precision, recall, thresholds = precision_recall_curve(fraud, scores)
    best = int(np.argmax(ratio(2 * precision * recall, precision + recall)[:-1]))
    return float(thresholds[best] + thresholds[max(best - 1, 0)]) / 2


def _result(method: str, scores: Floats, fraud: Flags, threshold: float) -> Result:
    precision, recall, f1, _ = precision_recall_fscore_support(
        fraud, scores >= threshold, average="binary", zero_division=0
    )
    return Result(
        method=method,
        average_precision=round(average_precision_score(fraud, scores), 4),
        precision=round(precision, 4),
        recall=round(recall, 4),
        f1=round(f1, 4),
    )
