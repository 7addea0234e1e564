from dataclasses import replace

import pytest

from ringwatch.alerts import allow_list, store
from ringwatch.domain.times import parse_bound
from tests.support.payments import clean_sweep, pay, rings
from tests.triage.support import ORIGIN, RING, finding, ok, pages

ENTRY = {"customers": ["shop"], "reason": "Refunds by transfer.", "expires": "2999-12-31"}


def allow(client, **entry):
    return ok(client.post("/v1/allow-list", json=ENTRY | entry))["id"]


@pytest.mark.parametrize("end", ["removed", "expired"])
def test_what_an_entry_hid_is_counted_and_surfaces_when_it_ends(client, context, graph, monkeypatch, end):
    pay(graph, *RING, "0h bo stall 50 purchase", "1h stall bo 50")
    entry, unused = allow(client), allow(client, customers=["nobody"])
    account = clean_sweep(context, "refund_cycle")
    assert (account.skipped[allow_list.SKIPPED], account.new_alerts) == (1, 1)
    assert set(rings(graph)) == {frozenset({"bo", "stall"})}
    ok(client.delete(f"/v1/allow-list/{unused}"))
    assert clean_sweep(context, "refund_cycle").scope == "nothing new"

    if end == "removed":
        ok(client.delete(f"/v1/allow-list/{entry}"))
    else:
        monkeypatch.setattr(allow_list, "now", lambda: parse_bound("3000-01-01"))
    account = clean_sweep(context, "refund_cycle")
    assert (account.new_alerts, allow_list.SKIPPED in account.skipped) == (1, False)
    assert clean_sweep(context, "refund_cycle").scope == "nothing new"
    [listed] = pages(client, "/v1/allow-list", customer="shop")
    assert (listed["status"], listed["suppressed_for"]) == (end, ["refund_cycle"])


def test_an_entry_covers_rings_with_all_its_customers_and_its_detector(client, graph):
    allow(client, customers=["bo", "ana"])
    allow(client, customers=["di"], detector="refund_cycle")
    findings = [finding("ana bo cy", key="group"), finding("ana bo"), finding("ana cy"), finding("di ed")]
    assert len(store.record(graph, ORIGIN, findings).suppressed) == 2
    assert set(rings(graph)) == {frozenset({"ana", "cy"}), frozenset({"di", "ed"})}


def test_an_entry_hides_only_its_own_findings_around_a_centre(client, graph):
    allow(client, customers=["bo"])
    findings = [replace(finding(customers), centre=("hub",)) for customers in ("hub ana", "hub bo")]
    assert len(store.record(graph, ORIGIN, findings).suppressed) == 1
    assert set(rings(graph)) == {frozenset({"hub", "ana"})}


def test_an_entry_needs_a_reason_and_a_future(client):
    for wrong in (
        {"reason": " "},
        {"expires": "2020-01-01"},
        {"expires": "soon"},
        {"customers": []},
        {"detector": "x"},
    ):
        assert client.post("/v1/allow-list", json=ENTRY | wrong).status_code == 422
    assert client.delete("/v1/allow-list/none").status_code == 404
    assert pages(client, "/v1/allow-list") == []
