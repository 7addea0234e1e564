"""The Cypher seed rules, on their examples and against plain Python."""

import tomllib
from dataclasses import replace

import numpy as np
import polars as pl

from ringwatch.detectors.base import Search
from ringwatch.detectors.cashout import payments
from ringwatch.detectors.cashout.norms import Norms
from ringwatch.detectors.cashout.rules import Rules
from ringwatch.detectors.catalog import Catalog
from ringwatch.domain.scope import Period
from ringwatch.graph import ledger
from ringwatch.graph.rates import Rates
from tests.cashout import plain_rules
from tests.support.payments import payment, store

TEMPLATE = Catalog().templates["cash_out_group"]
EXAMPLES = tomllib.loads((TEMPLATE.folder / "examples.toml").read_text(encoding="utf-8"))["example"]


def honest():
    rng = np.random.default_rng(0)
    for card in range(60):
        for shop, level in [("bakery", 1), ("kiosk", 1)] * 5 + [("jeweller", 30)]:
            yield f"{rng.integers(90) * 24 + rng.integers(8, 20)}h c{card} {shop} {rng.uniform(20, 80) * level:.2f}"
        yield f"{rng.integers(90) * 24 + 1 + card % 5}h c{card} bar {rng.uniform(20, 80):.2f}"
        yield from (f"{(card % 28 + month * 30) * 24 + 8 + card % 12}h c{card} gym 49.90" for month in range(3))


def rules_over(graph, **params):
    search = Search(graph, Period(), TEMPLATE.read_params(params))
    stored = payments.read(search, ledger.EARLIEST, ledger.LATEST)
    [market] = payments.markets(stored, Rates({}), search.params, search.coverage)
    return Rules(search, TEMPLATE.files[1], market, Norms.of(market, search.params))


def test_examples_meet_their_rules_and_no_others(graph):
    lines = [line.replace("ana", f"ana{number}") for number, each in enumerate(EXAMPLES) for line in each["payments"]]
    store(graph, [payment(f"t{number}", line) for number, line in enumerate([*honest(), *lines])])
    rules = rules_over(graph)
    hits = rules.hits(rules.market.payments)
    met = {
        each["name"]: sorted(set(hits.filter(card=rules.market.cards.index(f"ana{number}"))["rule"]))
        for number, each in enumerate(EXAMPLES)
    }
    assert met == {each["name"]: each["rules"] for each in EXAMPLES}


def test_cypher_agrees_with_plain_python_and_sees_no_filtered_payment(graph):
    rng = np.random.default_rng(1)
    lines = [
        f"{rng.choice([3, 34, 64, 65, rng.integers(90)]) * 24 + rng.integers(1, 24)}h odd{rng.integers(70)} "
        f"{rng.choice(['bakery', 'kiosk', 'bar'])} {rng.choice([1, 70, 70.5, 200, 900])}"
        for _ in range(600)
    ]
    fates = [{"status": "Declined"}, {"country": "FR"}, *[{"country": "de", "status": "ok"}] * 8]
    rows = [payment(f"t{number}", line) for number, line in enumerate([*honest(), *lines])]
    store(graph, [replace(row, **fates[number % 10]) for number, row in enumerate(rows)])
    rules = rules_over(graph, min_repeats=2, large_factor=4)
    kept = rules.market.payments
    assert kept.filter((pl.col("country") != "de") | (pl.col("amount") == 1)).is_empty()
    for view in (kept, kept.filter(pl.col("receiver") != "kiosk")):
        expected = plain_rules.hits(view, rules.norms.shops, rules.params)
        assert set(rules.hits(view).select("row", "rule").iter_rows()) == expected
        assert len({rule for _, rule in expected}) == 5
