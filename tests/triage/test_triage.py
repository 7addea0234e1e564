from concurrent.futures import ThreadPoolExecutor

import pytest

from ringwatch.graph import seeds
from tests.support.payments import pay
from tests.triage.support import ids, ok, pages, raise_alert


@pytest.fixture
def alert(graph):
    pay(graph, "0h ana bo 1", "1h bo cy 1")
    return raise_alert(graph, "ana bo", "t1")


def test_the_history_says_who_changed_what_from_what(client, alert, key_for):
    path, kim = f"/v1/alerts/{alert}", key_for("investigator", "kim")
    changed = ok(
        client.patch(path, json={"status": "investigating", "assignee": "kim", "comment": "Mine."}, headers=kim)
    )
    assert (changed["status"], changed["assignee"]) == ("investigating", "kim")
    assert ok(client.patch(path, json={"comment": "<b>Any news?"}))["assignee"] == "kim"
    freed = ok(client.patch(path, json={"assignee": None}))
    assert ok(client.patch(path, json={"status": "investigating", "comment": " "})) == freed

    history = pages(client, f"{path}/history")
    assert [(each["by"], each["before"], each["after"], each["comment"]) for each in history] == [
        ("admin", {"assignee": "kim"}, {"assignee": None}, None),
        ("admin", None, None, "<b>Any news?"),
        ("kim", {"status": "open", "assignee": None}, {"status": "investigating", "assignee": "kim"}, "Mine."),
    ]
    for wrong in ({"status": "closed"}, {"state": "open"}, {"assignee": "x" * 201}, {"comment": 5}):
        assert client.patch(path, json=wrong).status_code == 422
    assert client.patch("/v1/alerts/al_none", json={"status": "open"}).status_code == 404


def test_of_many_who_edit_one_revision_exactly_one_wins(client, alert):
    path = f"/v1/alerts/{alert}"
    etag = client.get(path).headers["ETag"]
    with ThreadPoolExecutor(6) as pool:
        answers = list(
            pool.map(lambda n: client.patch(path, json={"assignee": n}, headers={"If-Match": etag}), "abcdef")
        )

    assert sorted(answer.status_code for answer in answers) == [200, 412, 412, 412, 412, 412]
    [won] = [answer for answer in answers if answer.is_success]
    assert client.get(path).json() == won.json()
    assert len(pages(client, f"{path}/history")) == 1
    for sent, status in (("nonsense", 412), (f'"99", W/{won.headers["ETag"]}', 200), ("*", 200)):
        assert client.patch(path, json={"comment": "x"}, headers={"If-Match": sent}).status_code == status


def test_a_verdict_on_evidence_that_has_since_grown_is_refused(client, graph, alert):
    etag = client.get(f"/v1/alerts/{alert}").headers["ETag"]
    raise_alert(graph, "ana bo", "t2")
    answer = client.patch(f"/v1/alerts/{alert}", json={"status": "dismissed"}, headers={"If-Match": etag})
    assert answer.status_code == 412


def test_bulk_triage_changes_all_or_none(client, graph, alert):
    both = [alert, raise_alert(graph, "bo cy", "t2")]
    for more, status in (
        ({"ids": [*both, "al_0"]}, 404),
        ({"revisions": {both[1]: 7}}, 412),
        ({"revisions": {"x": 1}}, 422),
    ):
        assert client.patch("/v1/alerts", json={"ids": both, "status": "dismissed", **more}).status_code == status
    assert pages(client, "/v1/alerts", status="dismissed") == pages(client, "/v1/audit") == []

    done = ok(client.patch("/v1/alerts", json={"ids": both * 2, "status": "dismissed", "revisions": {alert: 1}}))
    assert [(each["id"], each["status"]) for each in done["items"]] == [(id_, "dismissed") for id_ in both]
    assert sorted(each["subject"] for each in pages(client, "/v1/audit", kind="alert")) == sorted(both)


def test_confirming_marks_seeds_and_another_verdict_withdraws_only_its_own(client, graph, alert):
    group = raise_alert(graph, "bo cy clerk", key="group")
    ok(client.put("/v1/seeds/ana"))
    ok(client.patch("/v1/alerts", json={"ids": [alert, group], "status": "confirmed"}))
    assert ids(pages(client, "/v1/seeds")) == ["ana", "bo", "cy"]

    raise_alert(graph, "ana bo", key="group")
    ok(client.patch(f"/v1/alerts/{group}", json={"status": "dismissed"}))
    assert {seed.id: seed.sources for seed in seeds.listed(graph)} == {"ana": ["manual", alert], "bo": [alert]}
    ok(client.patch(f"/v1/alerts/{alert}", json={"status": "open"}))
    assert {seed.id: seed.sources for seed in seeds.listed(graph)} == {"ana": ["manual"]}
