from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import pytest

from tests.support.payments import clean_sweep, rings


@pytest.fixture(autouse=True)
def _patient(settings, monkeypatch):
    monkeypatch.setenv("RINGWATCH_SCREEN_BUDGET", "2m")


def ring(name):
    parties = [(f"{name}-buyer", f"{name}-shop"), (f"{name}-shop", f"{name}-mule"), (f"{name}-mule", f"{name}-buyer")]
    return [
        {"id": f"{name}-{hour}", "time": f"2025-03-01T0{hour}:00:00Z", "sender": sender, "receiver": receiver}
        | {"amount": 100.1, "type": "transfer" if hour else "purchase"}
        for hour, (sender, receiver) in enumerate(parties)
    ]


def screen(client, *payments):
    answer = client.post("/v1/transactions?screen=true", json=payments).json()
    assert answer["screening"]["status"] == "completed", answer
    return [alert["transactions"] for alert in answer["alerts"] if alert["detector"] == "refund_cycle"]


def test_whichever_payment_comes_last_returns_the_alert(client):
    for number, order in enumerate(permutations(range(3))):
        payments = ring(f"r{number}")
        whole = [[payment["id"] for payment in payments]]
        assert [screen(client, payments[at]) for at in order] == [[], [], whole]
    assert screen(client, payments[1]) == whole, "a client that asks again must get the same answer"
    assert screen(client, payments[0] | {"id": "other", "amount": 5}) == []
    assert screen(client) == []


def test_payments_that_arrive_at_once_complete_their_ring(client, graph):
    payments = [payment for number in range(5) for payment in ring(f"r{number}")]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda payment: screen(client, payment), payments))
    assert len(rings(graph, "refund_cycle")) == 5


def test_without_screening_the_answer_has_no_alerts(client):
    assert client.post("/v1/transactions", json=ring("r")).json() == {
        "loaded": 3,
        "duplicates": 0,
        "rejected": 0,
        "errors": [],
    }


def test_a_screening_out_of_time_says_so_and_the_next_sweep_does_the_work(context, monkeypatch, request):
    monkeypatch.setenv("RINGWATCH_SCREEN_BUDGET", "1us")
    monkeypatch.setenv("RINGWATCH_SCREEN_DETECTORS", "transfer_burst,refund_cycle")
    answer = request.getfixturevalue("client").post("/v1/transactions?screen=true", json=ring("r")).json()
    assert (answer["loaded"], answer["alerts"], answer["screening"]["status"]) == (3, [], "incomplete")
    assert "time budget" in answer["screening"]["unfinished"]["refund_cycle"]
    assert clean_sweep(context, "refund_cycle").new_alerts == 1
