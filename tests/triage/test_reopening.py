from dataclasses import replace

from tests.support.payments import alerts, clean_sweep, pay
from tests.triage.support import ORIGIN, RING, ok, pages, raise_alert


def dismiss(client, id_):
    return ok(client.patch(f"/v1/alerts/{id_}", json={"status": "dismissed"}))


def test_a_dismissed_ring_reopens_on_new_payments_alone(client, context, graph):
    pay(graph, *RING)
    clean_sweep(context, "refund_cycle")
    [alert] = alerts(graph)
    dismiss(client, alert.id)

    pay(graph, "20d ana shop 5 purchase", prefix="ordinary")
    for params in ({}, {"window": "5d", "tolerance": 0.5}):
        assert clean_sweep(context, "refund_cycle", **params).new_alerts == 0
        assert alerts(graph)[0].status == "dismissed"

    pay(graph, "40d ana shop 70 purchase", "41d shop ana 70", prefix="new")
    assert clean_sweep(context, "refund_cycle").searched["reopened_alerts"] == 1
    [alert] = alerts(graph)
    assert (alert.status, alert.reopened.transactions) == ("open", ["new1", "new2"])
    latest = pages(client, f"/v1/alerts/{alert.id}/history")[0]
    assert (latest["action"], latest["by"]) == ("alert.reopened", "ringwatch")
    assert latest["comment"] == "Since it was dismissed: 2 new payments (new1, new2)."
    assert dismiss(client, alert.id)["reopened"] is None


def test_a_group_without_payments_reopens_for_a_new_member_or_a_higher_score(client, graph):
    def after(customers, score, origin=ORIGIN):
        raise_alert(graph, customers, score=score, key="group", origin=origin)
        [alert] = alerts(graph)
        return alert.reopened.reason if alert.status == "open" else alert.status

    id_ = raise_alert(graph, "ana bo cy", score=0.5, key="group")
    dismiss(client, id_)
    assert after("ana bo", 0.55) == after("cy bo ana", 0.59) == "dismissed"
    assert after("ana bo", 0.9, replace(ORIGIN, params={"window": "1d"})) == "dismissed"
    assert after("ana bo", 0.6) == "Since it was dismissed: the score rose from 0.50 to 0.60."
    dismiss(client, id_)
    assert after("ana cy", 0.6) == after("ana cy di", 0.2) == "dismissed"
    assert after("ana cy di", 0.6) == "Since it was dismissed: 1 new customer (di)."


def test_new_payments_leave_other_statuses_alone(client, graph):
    pay(graph, *RING)
    id_ = raise_alert(graph, "ana shop", "t1")
    ok(client.patch(f"/v1/alerts/{id_}", json={"status": "confirmed", "assignee": "kim"}))
    raise_alert(graph, "ana shop", "t2")
    [alert] = alerts(graph)
    assert (alert.status, alert.assignee, alert.transactions) == ("confirmed", "kim", ["t1", "t2"])
