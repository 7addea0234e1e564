import pytest

from ringwatch.alerts import cases
from tests.support.payments import pay
from tests.triage.support import ids, ok, pages, raise_alert


@pytest.fixture
def chain(graph):
    """Each shares a customer with the next."""
    pay(graph, "0h a b 1", "1h b c 1", "2h c d 1", "3h d e 1")
    return [raise_alert(graph, pair, score=0.9 - n / 10) for n, pair in enumerate(["a b", "b c", "c d", "d e"])]


def test_a_case_gathers_the_free_alerts_that_share_a_customer(client, graph, chain):
    dismissed = raise_alert(graph, "a b c")
    ok(client.patch(f"/v1/alerts/{dismissed}", json={"status": "dismissed"}))
    other = ok(client.post("/v1/cases", json={"title": "Other", "alerts": [chain[3]]}))
    case = ok(client.post("/v1/cases", json={"title": "Ring", "alerts": [chain[0]], "gather": True}))
    assert (case["alerts"], case["customers"], case["status"]) == (chain[:2], ["a", "b", "c"], "open")

    path = f"/v1/cases/{case['id']}"
    for _ in range(2):
        assert ok(client.patch(path, json={"gather": True}))["alerts"] == chain[:3]
    assert ids(pages(client, "/v1/alerts", case=case["id"])) == chain[:3]
    assert ok(client.get(f"/v1/alerts/{chain[1]}"))["case"] == case["id"]
    assert ids(pages(client, "/v1/cases")) == [case["id"], other["id"]]


def test_edits_are_guarded_and_recorded(client, chain, monkeypatch):
    created = client.post("/v1/cases", json={"title": "Ring", "alerts": chain[:2], "assignee": "kim"})
    path, etag = created.headers["Location"], {"If-Match": created.headers["ETag"]}
    edit = {"status": "closed", "add": [chain[2]], "remove": [chain[0]], "comment": "Reported."}
    case = ok(client.patch(path, json=edit, headers=etag))
    assert (case["alerts"], case["assignee"]) == (chain[1:3], "kim")
    assert client.patch(path, json={"title": "Mine"}, headers=etag).status_code == 412

    monkeypatch.setattr(cases, "MOST_ALERTS", 2)
    for alerts, status in (([chain[0], chain[1]], 409), (["al_0"], 404), (chain, 413)):
        assert client.post("/v1/cases", json={"title": "Again", "alerts": alerts}).status_code == status
    assert pages(client, "/v1/cases") == pages(client, "/v1/cases", status="closed", assignee="kim") == [case]
    assert ok(client.get(f"/v1/alerts/{chain[0]}"))["case"] is None

    changed, opened = pages(client, f"{path}/history")
    assert changed["before"] == {"status": "open", "alerts": sorted(chain[:2])}
    assert (changed["comment"], opened["action"]) == ("Reported.", "case.created")
    assert client.get(path[:-1]).status_code == client.patch(path[:-1], json={}).status_code == 404
