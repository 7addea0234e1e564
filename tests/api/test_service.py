from urllib.parse import parse_qs, urlsplit

import pytest

from ringwatch.domain.transaction import Transaction
from tests.support.payments import START, pay, store
from tests.support.waiting import until

REFUNDS = {"detectors": ["refund_cycle"]}


def test_a_sweep_answers_202_and_can_be_polled(client, graph):
    pay(graph, "0h ana shop 100 purchase", "1h shop ana 100")
    started = client.post("/v1/sweeps", json=REFUNDS | {"from": "2025-03-01", "to": "2025-03-01"})
    assert started.status_code == 202
    until(lambda: client.get(started.headers["Location"]).json()["status"] == "completed")
    [sweep] = client.get("/v1/sweeps").json()["items"]
    assert (sweep["new_alerts"], sweep["request"]["from"]) == (1, "2025-03-01")
    assert sweep["coverage"]["refund_cycle"]["params"]["window"] == "3d"


def test_alerts_are_filtered_and_paged_without_gaps_or_repeats(client, graph):
    pay(
        graph,
        *[line for n in range(7) for line in (f"{n + 1}d b{n} shop 9 purchase", f"{n + 1}d shop b{n} {9 - n % 2}")],
    )
    assert client.post("/v1/sweeps?wait=true", json=REFUNDS).json()["new_alerts"] == 7
    for sort in ("score", "created"):
        seen, query = [], {"limit": 3, "sort": sort}
        while True:
            page = client.get("/v1/alerts", params=query).json()
            seen += page["items"]
            if page["next"] is None:
                break
            query["cursor"] = page["next"]
        assert len({alert["id"] for alert in seen}) == len(seen) == 7
        assert [alert[sort] for alert in seen] == sorted((alert[sort] for alert in seen), reverse=True)

    def count(query):
        return len(client.get(f"/v1/alerts?{query}").json()["items"])

    queries = ["customer=b3", "min_score=0.85", "status=confirmed", "detector=transfer_burst", "from=2025-03-07"]
    assert [count(query) for query in queries] == [1, 4, 0, 0, 2]
    assert client.get(f"/v1/alerts/{seen[0]['id']}").json()["summary"] == seen[0]["summary"]


def test_the_browser_link_opens_exactly_the_ring_whatever_the_names(client, graph):
    odd = "O'Neil & #1 `}) //"
    ring = [Transaction("a", START, odd, "shop", "5", type="purchase"), Transaction("b", START, "shop", odd, "5")]
    store(graph, [*ring, Transaction("c", START, odd, "shop", "900"), Transaction("d", START, "bo", "shop", "5")])
    client.post("/v1/sweeps?wait=true", json=REFUNDS)
    [alert] = client.get("/v1/alerts").json()["items"]
    [cypher] = parse_qs(urlsplit(alert["browser_url"]).query)["arg"]
    assert not {"&", "#"} & set(cypher)
    drawn = {node["id"] for row in graph.reading(lambda tx: tx.run_text(cypher)) for node in row["ring"].nodes}
    assert drawn == {odd, "shop", "a", "b"}


def test_the_service_runs_a_schedule_that_came_due(client, graph):
    pay(graph, "0h ana shop 100 purchase", "1h shop ana 100")
    saved = client.put("/v1/schedules/weekly", json=REFUNDS | {"cron": "0 3 * * 1", "timezone": "Asia/Tokyo"}).json()
    assert saved["next_run"].endswith("T18:00:00Z")
    graph.writing(lambda tx: tx.run_text("MATCH (schedule:Schedule) SET schedule.due = 0"))
    until(lambda: client.get("/v1/alerts").json()["items"])
    assert client.get("/v1/schedules/weekly").json()["last_sweep"] == client.get("/v1/sweeps").json()["items"][0]["id"]
    assert client.delete("/v1/schedules/weekly").status_code == 204
    assert client.get("/v1/schedules").json() == {"items": [], "next": None}


def test_expansion_and_seeds(client, graph):
    pay(graph, "0h bank/7 bo 100", "1h bo cy 100")
    found = client.post("/v1/expansions", json={"seeds": ["bank/7"], "mode": "downstream"}).json()
    assert [item["path"] for item in found["items"]] == [["bank/7", "bo"], ["bank/7", "bo", "cy"]]
    assert client.put("/v1/seeds/bank%2F7").status_code == 204
    assert [seed["id"] for seed in client.get("/v1/seeds").json()["items"]] == ["bank/7"]
    assert [client.delete("/v1/seeds/bank%2F7").status_code for _ in range(2)] == [204, 404]


def test_detectors_come_with_parameters_and_notes(client):
    listed = {each["name"]: each for each in client.get("/v1/detectors").json()["items"]}
    assert listed["transfer_burst"]["params"]["min_count"]["default"] == 6
    assert all(each["notes"]["next_steps"] for each in listed.values())


def test_errors_are_problem_documents(client):
    cases = [
        ("GET", "/v1/alerts/none", None, 404, "no alert"),
        ("GET", "/v1/alerts?cursor=abc", None, 422, "cursor"),
        ("GET", "/v1/alerts?status=closed", None, 422, "status"),
        ("GET", "/v1/nothing", None, 404, "Not Found"),
        ("POST", "/v1/sweeps", {"detector": ["refund_cycle"]}, 422, "detector"),
        ("POST", "/v1/sweeps", {"params": {"refund_cycle": {"window": 3}}}, 422, "not a duration"),
        ("PUT", "/v1/schedules/x", {"cron": "daily"}, 422, "five fields"),
        ("POST", "/v1/expansions", {"seeds": ["nobody"]}, 404, "no customer"),
    ]
    for method, path, body, status, detail in cases:
        answer = client.request(method, path, json=body)
        assert (answer.status_code, answer.headers["Content-Type"]) == (status, "application/problem+json"), path
        assert answer.json()["status"] == status
        assert detail in answer.json()["detail"]


@pytest.mark.parametrize("header", ["", "Bearer wrong", "Basic YTpi"])
def test_a_key_is_needed_under_v1_alone(client, header):
    client.headers["Authorization"] = header
    refused = client.get("/v1/alerts")
    assert (refused.status_code, refused.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert [client.get(path).status_code for path in ("/healthz", "/readyz", "/docs", "/openapi.json")] == [200] * 4
