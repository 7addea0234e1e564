import json

import pytest

from ringwatch.sweeps import why_not
from ringwatch.sweeps.why_not import Question, ask
from tests.support.payments import alerts, clean_sweep, pay

PURCHASE = "0h ana shop 100 purchase"


def passes(count=3, amount=100, hours=1):
    return [line for n in range(count) for line in (f"{n * 96}h p{n} ana 100", f"{n * 96 + hours}h ana zed {amount}")]


# Each case asks about the first payment: the detector, the payments, what is needed, and words of the answer.
MISSES = [
    (
        "refund_cycle",
        [PURCHASE, "1h shop ana 10", "2h shop ana 77", "3h shop ana 140"],
        {"tolerance": 0.23},
        "The money came back 23% short; the limit is 20%.",
    ),
    ("refund_cycle", [PURCHASE, "1h shop bo 131", "2h bo ana 99"], {"tolerance": 0.31}, "reached bo 31% over"),
    ("refund_cycle", [PURCHASE, "1h shop ana 40", "77h shop ana 100"], {"window": "77h"}, "5 hours late"),
    ("refund_cycle", [PURCHASE, "4d shop ana 70"], {"tolerance": 0.3, "window": "4d"}, "30% short"),
    ("refund_cycle", [PURCHASE, "1h shop ana 100 refund"], {"include_refunds": True}, "declared refund"),
    ("refund_cycle", [PURCHASE, "1h shop ana 100 transfer JPY"], {"tolerance": None}, "rate is missing"),
    (
        "refund_cycle",
        [PURCHASE, "1h shop bo 100", "2h bo cy 100", "3h cy di 100", "4h di ana 100"],
        {"max_hops": 4},
        "in 4 hops; the limit is 3",
    ),
    ("refund_cycle", [PURCHASE, "3h shop bo 100", "1h bo ana 100"], {"order": None}, "bo paid ana 2 hours before"),
    ("transfer_burst", [f"{hour}h ana bo 5" for hour in range(5)], {"min_count": 5}, "at most 5 times"),
    ("transfer_burst", [f"{hour * 5}h ana bo 5" for hour in range(6)], {"window": "25h"}, "1 hour too long"),
    ("split_refund", [PURCHASE, "1h shop ana 40", "2h shop ana 37"], {"tolerance": 0.23}, "parts came back 23% short"),
    ("split_refund", [PURCHASE, "1h shop ana 50", "80h shop ana 50"], {"window": "80h"}, "8 hours late"),
    ("transfer_ring", ["0h ana bo 100", "1h bo cy 90", "2h cy ana 70"], {"tolerance": 0.3}, "came back 30% short"),
    (
        "transfer_ring",
        ["1h ana bo 9", "9h bo cy 9", "6h cy ana 9"],
        {"order": None},
        "cy paid ana 3 hours before being",
    ),
    ("fan_in", [f"{n}h p{n} ana 5" for n in range(7)], {"min_count": 7}, "ana had 7 distinct senders"),
    ("fan_in", [f"{n * 14}h p{n} ana 5" for n in range(8)], {"window": "98h"}, "2 hours too long"),
    (
        "fan_out",
        [f"1h ana p{n} 5" for n in range(9)] + [f"30d ana p{n} 5" for n in range(6)],
        {"min_ratio": 1.5},
        "9 receivers against 6 in another window",
    ),
    (
        "scatter_gather",
        ["0h ana bo 5", "1h ana cy 5", "2h bo zed 5", "3h cy zed 5"],
        {"min_count": 2},
        "ana reaches zed through 2 intermediaries",
    ),
    ("pass_through", passes(count=2), {"min_count": 2}, "passed on 2 receipts"),
    ("pass_through", passes(amount=85), {"tolerance": 0.15}, "15% off what came in; the limit is 10%"),
    ("pass_through", passes(hours=30), {"max_delay": "30h"}, "6 hours too long"),
]


@pytest.mark.parametrize(("detector", "payments", "needed", "words"), MISSES, ids=[case[-1] for case in MISSES])
def test_names_the_failed_condition_and_the_value_that_would_match(context, graph, detector, payments, needed, words):
    pay(graph, *payments)
    answer = ask(context, Question(detector=detector, transaction="t1"))
    assert {miss.condition: miss.needed for miss in answer.misses} == needed
    assert words in answer.summary
    assert (answer.matches, answer.complete) == (False, True)
    if "order" not in needed:
        clean_sweep(context, detector, **needed)
        assert set(answer.customers) in [set(alert.customers) for alert in alerts(graph)]


def test_a_sum_short_of_the_least(context, graph):
    pay(graph, *["1h ana bo 12.51"] * 6)
    answer = ask(context, Question(detector="transfer_burst", customer="bo", params={"min_total": 100}))
    assert answer.summary == "The payments add up to 75.06, which is 24.9% short; a burst takes 100.00."


def test_a_customers_own_shape_comes_before_one_that_they_are_part_of(context, graph):
    pay(graph, *[f"1h p{n} ana 5" for n in range(7)], "2h bo p0 5", "3h cy p0 5")
    answers = [ask(context, Question(detector="fan_in", customer=name)).summary for name in ("p0", "p1")]
    assert [answer.partition(" distinct")[0] for answer in answers] == ["p0 had 2", "ana had 7"]


def test_over_http(client, graph):
    pay(graph, PURCHASE, "1h shop bo 100", "2h bo ana 77", "1h cy di 5", "0h ed shop 9 purchase", "1h shop ed 9")

    def asked(**question):
        return client.post("/v1/why-not", json={"detector": "refund_cycle"} | question)

    helper = asked(customer="bo").json()
    assert [payment["id"] for payment in helper["payments"]] == ["t1", "t2", "t3"]
    assert helper["misses"] == [{"condition": "tolerance", "limit": 0.2, "needed": 0.23, "message": helper["summary"]}]
    assert asked(customer="bo", params={"tolerance": 0.25}).json()["matches"]
    assert asked(customer="ed").json()["matches"]
    assert asked(customer="cy").json()["summary"].startswith("No purchase")
    assert "no payment in this range" in asked(customer="bo", to="2020-01-01").json()["summary"]
    assert [asked(customer="zed").status_code, asked(transaction="t9").status_code] == [404, 404]
    for wrong in ({}, {"customer": "bo", "transaction": "t1"}, {"customer": "bo", "detector": "seed_expansion"}):
        assert asked(**wrong).status_code in (400, 422)
    assert alerts(graph) == []


def test_the_command_and_a_search_that_is_not_whole(cli, graph, monkeypatch):
    pay(graph, PURCHASE, "1h shop ana 77", "9d ana cy 1", "10d ana di 1")
    assert "--param refund_cycle.tolerance=0.23" in cli("why-not", "refund_cycle", "--customer", "ana").stdout
    assert cli("why-not", "refund_cycle").exit_code == 2

    monkeypatch.setattr(why_not, "MOST_PAYMENTS", 2)
    result = cli("why-not", "refund_cycle", "--customer", "ana", "--json")
    assert (result.exit_code, json.loads(result.stdout)["misses"]) == (3, [])
    assert "latest 2 payments" in json.loads(result.stdout)["notes"][0]

    monkeypatch.setattr(why_not, "MOST_SECONDS", 0)
    result = cli("why-not", "refund_cycle", "--transaction", "t1")
    assert result.exit_code == 3
    assert "the time ran out" in result.stdout
