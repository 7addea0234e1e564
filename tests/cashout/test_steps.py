"""The steps that need no database."""

import numpy as np
import polars as pl
import pytest

from ringwatch.detectors.cashout import evolution, network, payments, spread
from ringwatch.detectors.cashout.membership import Block, parts
from ringwatch.detectors.cashout.portrait import acquirer_class
from ringwatch.detectors.cashout.ranking import Measures, ranked
from ringwatch.detectors.cashout.ties import Chance, Ties
from ringwatch.detectors.cashout.verdict import bystanders
from ringwatch.domain.finding import Coverage
from ringwatch.domain.times import parse_bound
from ringwatch.graph.rates import ALWAYS, Rates


def test_approximate_pagerank_is_close_to_the_exact_one():
    rng = np.random.default_rng(0)
    links = spread.card_network(pl.DataFrame({"card": rng.integers(40, size=400), "merchant": np.arange(400) % 9}), 40)
    seeds = np.arange(40) < 3
    walk = links.toarray() / links.sum(axis=1)[:, None]
    exact = np.linalg.solve(np.eye(40) - (1 - spread.RESTART) * walk.T, spread.RESTART * seeds / 3)
    assert np.abs(spread.approximate_pagerank(links, seeds) - exact).sum() <= spread.PRECISION


def test_suspicion_spreads_to_the_card_that_pays_in_turn_with_a_seed():
    paid = pl.DataFrame({"card": [0, 1, 0, 1, 2, 3, 2], "merchant": [0, 0, 0, 0, 1, 1, 1]})
    assert spread.suspicious_cards(paid, np.arange(4) == 0).tolist() == [True, True, False, False]


def test_a_merchant_of_every_card_links_nothing_and_needs_no_pairs_of_cards():
    # All pairs of this many cards would not fit in memory.
    cards = 100_000
    ends = [*((card, 0) for card in range(cards)), *((card, shop) for card in range(20) for shop in (1, 2))]
    paid = pl.DataFrame(ends, schema=["card", "merchant"], orient="row").with_row_index("row").with_columns(amount=9.0)
    ties, everyone = Ties.of(paid, paid.clear(), (cards, 3)), np.ones(cards, bool)
    assert spread.card_network(paid, cards).nnz < 2 * paid.height
    assert network.by_turnover(ties, everyone).select("source", "target").rows() == [(1, 2)]
    assert Chance(ties).by_fame[ties.merchant == 0].min() > 0.99


def test_rank_is_closeness_then_scale_by_thirds():
    groups = [Measures(1, 10, 100, 50, 10), Measures(0.5, 5, 1000, 500, 40), Measures(0, 1, 500, 100, 20)]
    assert ranked(groups) == [("AC", 1.0, 0.13), ("BA", 0.5, 1.0), ("CB", 0.04, 0.38)]
    assert ranked(groups[2:])[0][0] == "AA"


def test_clustering_and_shared_cards_of_a_triangle_with_a_tail():
    ends = np.array([(card, shop) for card in (0, 1) for shop in (0, 1, 2)] + [(2, 2), (2, 3), (3, 2), (3, 3), (3, 3)])
    measures = Measures.of(*ends.T, 0, 0)
    assert (measures.clustering, measures.cards_per_pair, measures.cards) == pytest.approx((7 / 12, 8 / 6, 4))


def test_nobody_leaves_in_a_month_that_has_barely_begun_and_a_stray_card_joins_nobody():
    rows = [("2025-01-10", "a", 9), ("2025-02-10", "a", 9), ("2025-01-10", "b", 1), ("2025-02-10", "b", 9)]
    paid = [(parse_bound(day), shop, card, 5.0) for day, shop, cards in rows for card in range(cards)]
    frame = pl.DataFrame(paid, schema=["time", "receiver", "card", "amount"], orient="row")
    months = evolution.months(frame, parse_bound("2025-01-01"), parse_bound("2025-03-02"))
    assert [month.merchants for month in months] == [["a"], ["a", "b"], ["a", "b"]]


def test_currencies_are_converted_where_there_are_rates_and_else_kept_apart():
    rows = [{"currency": each, "amount": 10.0, "sender": "ana", "receiver": "bo"} for each in ("EUR", "EUR", "USD", "")]
    stored = pl.DataFrame(rows, schema=payments.SCHEMA).with_columns(time=0, type=pl.lit("purchase")).fill_null("")
    rates = Rates({"EUR": ([ALWAYS], [2.0]), "USD": ([ALWAYS], [1.0])})
    found = payments.markets(stored, rates, {"min_amount": None, "include_foreign": False}, Coverage())
    assert [(each.currency, each.payments["amount"].to_list()) for each in found] == [("EUR", [5, 10, 10]), ("", [10])]


@pytest.mark.parametrize(
    ("names", "expected"),
    [(["First Bank"], "bank"), (["non-bank"], "non_bank"), (["bank", "third party"], "mixed"), (["4711"], None)],
)
def test_acquirer_class(names, expected):
    assert acquirer_class(names) == expected


def ties_of(ends):
    paid = pl.DataFrame(ends, schema=["card", "merchant"], orient="row").with_row_index("row").with_columns(amount=9.0)
    return paid, Ties.of(paid, paid.clear(), (paid["card"].max() + 1, paid["merchant"].max() + 1))


def visits(cards, merchants, each):
    rng = np.random.default_rng(cards[0])
    return [(card, int(shop)) for card in cards for shop in rng.choice(merchants, each, replace=False)]


@pytest.mark.parametrize(
    ("ends", "expected"),
    [
        (visits(range(24), range(12), 7) + visits(range(18, 70), range(12, 18), 2), [range(12), range(12, 18)]),
        (visits(range(30), range(20), 4), [range(20)]),
    ],
    ids=["two groups with six cards in common", "one sparse group"],
)
def test_only_separate_groups_are_split(ends, expected):
    _, ties = ties_of(ends)
    found = parts(ties, Block(np.unique(ties.merchant), np.unique(ties.card)))
    assert sorted(part.tolist() for part in found) == [list(part) for part in expected]


def test_a_neighbourhood_that_the_loud_cards_avoid_is_no_part_of_their_group():
    group = visits(range(30), range(8), 5)
    paid, _ = ties_of(group + visits(range(30, 70), range(6, 14), 5))
    assert bystanders(paid, np.arange(15)).tolist() == list(range(8, 14))
    assert bystanders(ties_of(group)[0], np.arange(15)).size == 0
