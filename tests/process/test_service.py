import json

import pytest

from tests.process.support import WHOLE, net_of, procedure_of
from tests.support.payments import alerts, clean_sweep, pay, sweep

DETECTOR = "process_deviation"
SHOP = "/v1/processes/shop"


def events(case, activities, day=1, **more):
    return [
        {"case": case, "activity": activity, "time": f"2025-03-{day:02}T10:{minute:02}:00Z", **more}
        for minute, activity in enumerate(activities.split())
    ]


@pytest.fixture
def shop(client):
    assert client.post(f"{SHOP}/procedures", json={"pnml": procedure_of().write()}).json()["version"] == 1
    return client


def test_without_events_a_sweep_is_complete_and_says_why_it_found_nothing(context):
    assert clean_sweep(context, DETECTOR).searched["note"] == "no events are stored"


def test_a_loaded_log_is_swept_once_against_a_procedure_discovered_from_it(cli, context, graph, files):
    loads = [json.loads(cli("process", "load", "log.csv", "--json").stdout) for _ in range(2)]
    assert [(each["loaded"], each["duplicates"]) for each in loads] == [(191, 0), (0, 191)]
    account = clean_sweep(context, DETECTOR)
    assert (account.searched["orders"], account.skipped) == (32, {"orders checked for their order of steps alone": 32})
    [alert] = alerts(graph)
    assert (alert.summary, alert.score) == ("Order skips strays from the procedure: 'approve' was skipped.", 0.6)
    assert clean_sweep(context, DETECTOR).new_alerts == 0
    assert clean_sweep(context, DETECTOR).scope == "nothing new"
    assert clean_sweep(context, DETECTOR, threshold=0.05).new_alerts == 1

    assert cli("process", "publish", "shop.pnml").exit_code == 0
    assert clean_sweep(context, DETECTOR).searched["procedures"] == {"default": 2}
    assert cli("process", "activate", "1").exit_code == 0
    listed = map(json.loads, cli("process", "versions", "--json").stdout.splitlines())
    assert [(each["origin"], each["active"]) for each in listed] == [("given", False), ("discovered", True)]
    assert "2        " in cli("process", "versions").stdout
    cli("process", "export", "--version", "2", "--out", "back.pnml")
    assert (files / "back.pnml").read_text() == (files / "shop.pnml").read_text()


def test_a_case_with_a_rejected_event_is_held_back_whole(cli, graph):
    result = cli("process", "load", "-", "--json", input="case,activity\n1,a\n1,\n2,a\n")
    assert (result.exit_code, *(json.loads(result.stdout)[key] for key in ("loaded", "rejected"))) == (3, 1, 2)
    assert graph.read("process/count_orders", process="default") == [{"orders": 1}]


def test_orders_without_a_procedure_leave_the_sweep_incomplete(client, context):
    client.post(f"{SHOP}/events", json=events("o", WHOLE))
    done = sweep(context, DETECTOR)
    assert done.status == "incomplete" and "no procedure" in done.coverage[DETECTOR].cut_short[0]["reason"]
    assert client.post(f"{SHOP}/check", json={"case": "o"}).status_code == 404


def test_an_order_is_linked_to_a_payment_that_comes_later_and_so_to_its_payer(shop, context, graph):
    shop.post(
        f"{SHOP}/events", json=events("o/1", "view order pay", payment="t1") + events("o2", WHOLE, 2, customer="ana")
    )
    clean_sweep(context, DETECTOR)
    assert [(alert.customers, alert.transactions) for alert in alerts(graph)] == [([], [])]
    pay(graph, "0h ana bo 10")
    clean_sweep(context, DETECTOR)
    assert [(alert.customers, alert.transactions) for alert in alerts(graph)] == [(["ana"], ["t1"])]

    first = shop.get("/v1/orders", params={"customer": ["bo", "ana"], "limit": 1}).json()
    second = shop.get("/v1/orders", params={"customer": "ana", "cursor": first["next"]}).json()
    odd = shop.get("/v1/orders", params={"customer": "ana", "flagged": True}).json()
    assert [[each["case"] for each in page["items"]] for page in (first, second, odd)] == [["o2"], ["o/1"], ["o/1"]]
    steps = shop.get(f"{SHOP}/orders/o/1").json()["steps"]
    assert [step["fit"] for step in steps] == ["fits", "fits", "missing", "missing", "fits"]
    assert sweep(context, DETECTOR, "2025-03-02", "2025-03-03").coverage[DETECTOR].searched["orders"] == 1


def test_an_alert_follows_its_order_when_the_missing_event_arrives(shop, context, graph):
    whole = events("o", WHOLE)
    shop.post(f"{SHOP}/events", json=whole[:3])
    assert clean_sweep(context, DETECTOR).new_alerts == 0
    shop.post(f"{SHOP}/events", json=[whole[4], whole[5] | {"last": True}])
    assert clean_sweep(context, DETECTOR).new_alerts == 1
    assert shop.post(f"{SHOP}/events", json=whole).json() == {"loaded": 1, "duplicates": 5, "rejected": 0, "errors": []}
    clean_sweep(context, DETECTOR)
    assert [(alert.score, alert.summary) for alert in alerts(graph)] == [(0, "Order o now keeps to the procedure.")]


def test_bad_events_are_rejected_one_by_one(client):
    good = {"case": 7, "activity": "view", "id": "e1", "customer": "ana"}
    bad = [good | {"time": "soon"}, good | {"timestamp": "2025-03-01"}, {"case": "x"}, good | {"last": "yes"}, 5]
    answer = client.post(f"{SHOP}/events", json=[good, *bad]).json()
    assert (answer["loaded"], [error["line"] for error in answer["errors"]]) == (1, [2, 3, 4, 5, 6])
    for change, reason in (({"activity": "pay"}, "other content"), ({"customer": "bo", "id": "e2"}, "stored as 'ana'")):
        [error] = client.post(f"{SHOP}/events", json=[good | change]).json()["errors"]
        assert error["case"] == "7" and reason in error["reason"]
    assert client.post(f"{SHOP}/events", json={}).status_code == 422


def test_before_payment_an_order_is_allowed_or_held(shop):
    def ask(**question):
        answer = shop.post(f"{SHOP}/check", json=question).json()
        return answer["decision"], answer["score"], answer["reasons"]

    sound = events("o", "view order verify approve")
    assert ask(events=sound[:2]) == ask(events=sound, next="pay") == ("allow", 0, [])
    assert ask(events=sound[:2], next="pay") == ("hold", 0.75, ["'verify' was skipped", "'approve' was skipped"])
    begun = {"activity": "pay", "lifecycle": "start", "time": "2025-03-01T11:00:00Z"}
    assert ask(events=[*sound, begun], next="pay") == ("allow", 0, [])
    shop.post(f"{SHOP}/events", json=sound[:3])
    assert ask(case="o", next="pay")[0] == "hold"
    assert ask(case="o", events=sound[1:], next="pay") == ("allow", 0, [])
    for question, status in (({}, 422), ({"events": [{"time": 1}]}, 422), ({"case": "absent", "next": "pay"}, 404)):
        assert shop.post(f"{SHOP}/check", json=question).status_code == status


def test_each_change_of_a_procedure_is_a_version(shop):
    def publish(**draft):
        return shop.post(f"{SHOP}/procedures", json=draft)

    assert publish(pnml=procedure_of().write()).json()["version"] == 1
    assert publish(standards={"gaps": [{"standard": "30s"}]}).json()["version"] == 2
    assert publish(standards={"threshold": 0.05}).json()["version"] == 3
    assert shop.post(f"{SHOP}/check", json={"events": events("o", "view order")}).json()["decision"] == "hold"
    assert shop.get(f"{SHOP}/procedures/3").json()["standards"]["gaps"][0]["standard"] == "30s"
    assert shop.get(f"{SHOP}/procedures/1/pnml").text == procedure_of().write()
    assert len(shop.get(f"{SHOP}/procedures/1/patterns").json()["items"]) == 1023
    assert "unbounded" in publish(pnml=procedure_of(net_of("0 a 01", "0 b 9")).write()).json()["detail"]
    assert [publish().status_code, publish(discover=True).status_code] == [422, 422]
    assert shop.put(f"{SHOP}/active", json={"version": 9}).status_code == 404
    assert shop.get("/v1/processes").json()["items"] == [{"name": "shop", "active": 3, "orders": 0}]
    key = shop.post("/v1/keys", json={"name": "v", "role": "investigator"}).json()["key"]
    assert (
        shop.put(f"{SHOP}/active", json={"version": 1}, headers={"Authorization": f"Bearer {key}"}).status_code == 403
    )


def test_weights_learned_from_verdicts_wait_as_a_version_with_a_backtest(shop, cli, context, graph):
    kinds = {"noise": "view view view order", "fraud": "view verify"}
    shop.post(f"{SHOP}/events", json=[e for kind in kinds for n in range(5) for e in events(f"{kind}{n}", kinds[kind])])
    clean_sweep(context, DETECTOR)
    assert shop.post(f"{SHOP}/learn").status_code == 409
    for alert in alerts(graph):
        status = "confirmed" if "fraud" in alert.evidence["case"] else "dismissed"
        shop.patch(f"/v1/alerts/{alert.id}", json={"status": status}).raise_for_status()
    offered = shop.post(f"{SHOP}/learn").json()
    assert (offered["version"], offered["active"]) == (2, False)
    assert offered["backtest"]["before"] == {"flagged": 10, "confirmed": 5, "dismissed": 5}
    assert offered["backtest"]["after"] == {"flagged": 5, "confirmed": 5, "dismissed": 0}
    assert "ringwatch process activate 2" in cli("process", "learn", "--process", "shop").stdout
    assert shop.get(f"{SHOP}/orders/noise0").json()["fraud"] is True
    shop.put(f"{SHOP}/active", json={"version": 2})
    assert shop.get(f"{SHOP}/orders/noise0").json()["fraud"] is False
