"""A shape that grows stays one alert, and ends as one sweep of everything would have it."""

import pytest

from tests.support.database import wipe
from tests.support.payments import alerts, clean_sweep, payment, store
from tests.support.screening import screen

SHAPES = {
    "fan_in": [f"{n * 9}h p{n} ana 50" for n in range(13)],
    "fan_out": [f"{n * 9}h ana p{n} 50" for n in range(13)],
    "scatter_gather": [line for n in range(6) for line in (f"{n * 20}h ana p{n} 50", f"{n * 20 + 1}h p{n} zed 49")],
    "pass_through": [line for n in range(6) for line in (f"{n * 48}h p{n} ana 50", f"{n * 48 + 1}h ana q{n} 49")],
    "split_refund": ["0h ana shop 100 purchase"]
    + [line for n in range(5) for line in (f"{n + 1}h shop p{n} 20", f"{n + 9}h p{n} ana 20")],
}


def content(alert):
    return alert.model_dump(exclude={"created", "updated", "status", "assignee", "revision"})


@pytest.mark.parametrize("detector", SHAPES)
def test_it_keeps_its_id_and_its_verdict(client, context, graph, detector):
    payments = [payment(f"t{number:02}", line) for number, line in enumerate(SHAPES[detector])]
    store(graph, payments)
    clean_sweep(context, detector)
    [at_once] = alerts(graph)
    assert set(at_once.customers) == {name for each in payments for name in (each.sender, each.receiver)}

    wipe(graph)
    store(graph, payments[:9])
    clean_sweep(context, detector)
    [small] = alerts(graph)
    assert len(small.customers) < len(at_once.customers)
    client.patch(f"/v1/alerts/{small.id}", json={"status": "investigating"}).raise_for_status()
    screen(context, payments[9:10], detector)
    store(graph, payments[10:])
    assert clean_sweep(context, detector).new_alerts == 0
    [grown] = alerts(graph)
    assert (grown.status, content(grown)) == ("investigating", content(at_once))
