import json

import pytest

from ringwatch.detectors.patterns import Engine
from ringwatch.domain.errors import CutShortError, InvalidInputError
from ringwatch.domain.times import to_micros
from ringwatch.sweeps import records, schedules
from tests.support.payments import alerts, clean_sweep, pay
from tests.support.waiting import until
from tests.triage.support import ok, pages

SETS = "/v1/detectors/refund_cycle/parameter-sets"


@pytest.fixture
def judged(client, context, graph):
    """Rings named by their buyers. With the defaults, all but `late` are alerts."""
    pay(
        graph,
        *("0h exact s1 100 purchase", "1h s1 exact 100", "0h short s2 100 purchase", "1h s2 short 85"),
        *("0h honest s3 100 purchase", "2d s3 honest 90", "0h late s4 100 purchase", "4d s4 late 100"),
    )
    clean_sweep(context, "refund_cycle")
    found = {alert.customers[0]: alert.id for alert in alerts(graph)}
    for buyer, status in (("exact", "confirmed"), ("short", "confirmed"), ("honest", "dismissed")):
        ok(client.patch(f"/v1/alerts/{found[buyer]}", json={"status": status}))
    return found


def backtest(client, **request):
    return ok(client.post("/v1/backtests?wait=true", json={"detector": "refund_cycle", **request}))


def counts(done):
    return {name: count for name, count in done["result"]["counts"].items() if count}


def test_precision_comes_from_verdicts(client, judged):
    detectors = {each["name"]: each for each in pages(client, "/v1/detectors")}
    assert (detectors["refund_cycle"]["precision"], detectors["transfer_burst"]["precision"]) == (0.6667, None)
    assert detectors["refund_cycle"]["alerts"] == {"open": 0, "investigating": 0, "confirmed": 2, "dismissed": 1}


def test_a_backtest_tells_what_would_change_and_changes_nothing(client, context, graph, judged):
    before, params = alerts(graph), {"tolerance": 0.05, "window": "5d"}
    started = client.post("/v1/backtests", json={"detector": "refund_cycle@1", "params": params})
    assert started.status_code == 202
    done = until(lambda: (found := ok(client.get(started.headers["Location"])))["finished"] and found)

    assert done["status"] == "completed"
    assert counts(done) == {"kept": 1, "gained": 1, "lost": 2, "confirmed_missed": 1, "dismissed_avoided": 1}
    assert [ring["customers"] for ring in done["rings"]["gained"]] == [["late", "s4"]]
    assert [ring["alert"] for ring in done["rings"]["confirmed_missed"]] == [judged["short"]]
    assert pages(client, "/v1/backtests") == [done | {"rings": None}]
    assert alerts(graph) == before
    assert clean_sweep(context, "refund_cycle", **params).new_alerts == 1


def test_what_lies_outside_the_range_or_on_the_allow_list_is_not_a_change(client, judged):
    assert counts(backtest(client, **{"from": "2025-03-02"})) == {"not_compared": 1}
    ok(client.post("/v1/allow-list", json={"customers": ["s4"], "reason": "Known.", "expires": "2999-01-01"}))
    assert counts(backtest(client, params={"window": "5d"})) == {"kept": 3, "allow_listed": 1}
    assert pages(client, "/v1/allow-list")[0]["suppressed_for"] == []


def test_a_ring_with_its_own_identity_is_kept_though_its_members_change(client, context, graph):
    pay(graph, "0h ana bo 10", "1h bo cy 10")
    ok(client.put("/v1/seeds/ana"))
    assert clean_sweep(context, "seed_expansion", mode="downstream").new_alerts == 1
    for mode, expected in (("downstream", {"kept": 1}), ("upstream", {"lost": 1})):
        assert counts(backtest(client, detector="seed_expansion", params={"mode": mode, "max_hops": 1})) == expected


def test_a_backtest_that_did_not_finish_says_so(client, cli, graph, monkeypatch):
    for fault, status, exit_code in ((CutShortError, "incomplete", 3), (InvalidInputError, "failed", 1)):

        def find(self, search, fault=fault):
            raise fault("it stopped")

        monkeypatch.setattr(Engine, "find", find)
        result = cli("backtest", "refund_cycle")
        assert (result.exit_code, status in result.stdout, "it stopped" in result.stdout) == (exit_code, True, True)
    graph.writing(lambda tx: tx.run_text("MATCH (b:Backtest) SET b.status = 'running', b.lease = 0"))
    assert {each["status"] for each in pages(client, "/v1/backtests")} == {"failed"}
    for wrong in ({"detector": "none"}, {"params": {"window": "x"}}, {"parameter_set": "none"}, {"to": "x"}):
        assert client.post("/v1/backtests", json={"detector": "refund_cycle", **wrong}).status_code == 422


def test_saved_sets_keep_their_versions_and_serve_everywhere(client, cli, graph, judged):
    for params, version in (({"window": "5d"}, 1), ({"window": "120h"}, 1), ({"window": "6d", "tolerance": 0.05}, 2)):
        assert ok(client.put(f"{SETS}/wide", json={"params": params}))["version"] == version
    assert client.put(f"{SETS}/wide", json={"params": {"windo": "5d"}}).status_code == 422
    assert [each["version"] for each in pages(client, SETS)] == [2, 1]
    assert ok(client.get(f"{SETS}/wide@1"))["params"]["tolerance"] == 0.2
    assert client.get(f"{SETS}/wide@3").status_code == 404

    tried = json.loads(cli("backtest", "refund_cycle", "--parameter-set", "wide@1", "--json").stdout)
    assert counts(tried) == {"kept": 3, "gained": 1}

    request = {"detectors": ["refund_cycle"], "parameter_sets": {"refund_cycle": "wide"}}
    swept = ok(client.post("/v1/sweeps?wait=true", json=request | {"params": {"refund_cycle": {"tolerance": 0.1}}}))
    account = swept["coverage"]["refund_cycle"]
    assert (account["params"]["window"], account["params"]["tolerance"], account["new_alerts"]) == ("6d", 0.1, 1)

    ok(client.put("/v1/schedules/yearly", json=request | {"cron": "@yearly"}))
    ok(client.put(f"{SETS}/wide", json={"params": {"window": "7d"}}))
    schedules.queue_due(graph, to_micros(schedules.get(graph, "yearly").next_run))
    ran = until(lambda: (sweep := records.get(graph, schedules.get(graph, "yearly").last_sweep)).done and sweep)
    assert ran.coverage["refund_cycle"].searched["parameter_set"] == "wide@3"
    unknown = request | {"cron": "@yearly", "parameter_sets": {"refund_cycle": "none"}}
    assert client.put("/v1/schedules/yearly", json=unknown).status_code == 422
