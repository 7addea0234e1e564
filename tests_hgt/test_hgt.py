"""The Heterogeneous Graph Transformer, really trained."""

import io
import random

import numpy as np
import pytest

from ringwatch.detectors.syndicates import reading
from ringwatch.detectors.syndicates.learning import models
from ringwatch.domain.times import HOUR
from ringwatch.domain.transaction import Transaction
from tests.support.payments import START, clean_sweep, pay, store
from tests.support.syndicates import json_lines, label_file, names, runners


def gift_card_buyers():
    """Everyone shops alike, at the same shops. Only the product tells fraud: one that all of them buy."""
    rng, labels = random.Random(1), dict.fromkeys(names("bad", 60), 1) | dict.fromkeys(names("good", 180), 0)
    payments = [
        Transaction(
            f"{id_}-{number}",
            START + rng.randrange(1000) * HOUR,
            id_,
            f"shop{rng.randrange(5)}",
            str(rng.randrange(5, 500)),
            type="purchase",
            product="gift-card" if fraud else f"item{rng.randrange(200)}",
        )
        for id_, fraud in labels.items()
        for number in range(3)
    ]
    return payments, labels


def train(cli, sandbox, labels):
    [model] = json_lines(cli("train", label_file(sandbox / "labels.csv", labels), "--embedding", "hgt", "--json"))
    return model, {row["method"]: row["average_precision"] for row in model["evaluation"]["results"]}


def test_it_learns_from_products_and_scores_newcomers(cli, context, graph, sandbox):
    payments, labels = gift_card_buyers()
    store(graph, [payment for payment in payments if payment.sender not in ("bad0", "good0")])
    model, precision = train(cli, sandbox, labels)
    assert precision["hgt"] > 0.95
    assert precision["fastrp"] < 0.6
    with np.load(io.BytesIO(models.load(graph, 1).encoder), allow_pickle=False) as weights:
        assert all(np.isfinite(weights[name]).all() for name in weights.files)

    store(graph, payments)
    pay(graph, "1h good1 good2 5")
    clean_sweep(context, "syndicate")
    scored = {customer.id: customer for customer in reading.customers(graph)}
    assert scored["bad0"].model_score >= model["threshold"] > scored["good0"].model_score
    assert scored["bad0"].model_reasons[0].feature == "neighbourhood"


def test_shuffled_labels_fall_to_chance_in_a_network_without_merchants(cli, graph, sandbox):
    payments, labels = runners(200, 800)
    store(graph, payments)
    values = random.Random(1).sample(list(labels.values()), len(labels))
    model, precision = train(cli, sandbox, dict(zip(labels, values, strict=True)))
    assert precision["hgt"] == pytest.approx(model["evaluation"]["chance"], abs=0.15)
