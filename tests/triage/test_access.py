import json
import re
from typing import get_args

import pytest

from ringwatch.access import audit, keys, throttle
from ringwatch.api import body_limit
from tests.support.payments import pay
from tests.triage.support import ok, pages, raise_alert

EVERYONE = set(get_args(keys.Role))
READERS, INVESTIGATORS = EVERYONE - {"ingest"}, {"investigator", "admin"}

# The first line that fits a route says who may call it. A new route falls under one of the last two.
RULES = [
    (r"\w+ /v1/(keys|audit|webhooks)\b", {"admin"}),
    (r"(PUT|DELETE) /v1/schedules\b|(POST|PUT) /v1/processes/.*/(procedures|active)$", {"admin"}),
    (r"POST /v1/processes/.*/check$", EVERYONE),
    (r"GET /v1/(me|imports|mappings|rates)\b", EVERYONE),
    (r"(POST|PUT|DELETE) /v1/(transactions|imports|mappings|rates|processes/.*/events)\b", {"ingest", "admin"}),
    (r"GET /v1/|POST /v1/why-not$", READERS),
    (r"\w+ /v1/", INVESTIGATORS),
]


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


def test_every_route_against_every_role(client, key_for):
    callers = {role: key_for(role) for role in EVERYONE}
    paths = ok(client.get("/openapi.json"))["paths"]
    assert {path for path in paths if not path.startswith("/v1/")} <= {"/healthz", "/readyz", "/metrics"}
    routes = [(method.upper(), path) for path in paths if path.startswith("/v1/") for method in paths[path]]
    assert len(routes) > 50
    del client.headers["Authorization"]

    def status(method, path, headers):
        # No route takes this body or knows this id, so a call that is let in does no work.
        return client.request(method, re.sub(r"\{.*?\}", "none", path), json="?", headers=headers).status_code

    wrong = {}
    for method, path in routes:
        allowed = next(roles for rule, roles in RULES if re.match(rule, f"{method} {path}"))
        answers = {role: status(method, path, headers) for role, headers in callers.items()}
        let_in = {role for role, answer in answers.items() if answer != 403}
        if let_in != allowed or {*answers.values()} - {200, 403, 404, 422} or status(method, path, {}) != 401:
            wrong[method, path] = answers
    assert wrong == {}


def test_a_key_is_shown_once_stored_hashed_and_revoked_at_once(client, graph):
    issued = ok(client.post("/v1/keys", json={"name": "O'Neil\n& #1", "role": "viewer"}))
    key = issued.pop("key")
    assert ok(client.get("/v1/me", headers=bearer(key))) == {"name": "O'Neil\n& #1", "role": "viewer"}
    assert pages(client, "/v1/keys") == [issued]
    assert key not in str(graph.reading(lambda tx: tx.run_text("MATCH (n) RETURN properties(n)")))

    for _ in range(2):
        ok(client.delete(f"/v1/keys/{issued['id']}"))
    assert client.get("/v1/me", headers=bearer(key)).status_code == 401
    assert [entry["action"] for entry in pages(client, "/v1/audit", subject=issued["id"])] == [
        "key.revoked",
        "key.created",
    ]
    assert client.post("/v1/keys", json={"name": "x", "role": "root"}).status_code == 422


def test_a_command_replaces_a_lost_admin_key(client, cli):
    issued = json.loads(cli("keys", "create", "rescue", "--role", "admin", "--json").stdout)
    assert ok(client.get("/v1/audit", headers=bearer(issued["key"])))["items"][0]["by"] == "command line"
    assert issued["id"] in cli("keys", "list").stdout
    assert [cli("keys", "revoke", id_).exit_code for id_ in (issued["id"], "none")] == [0, 1]
    assert client.get("/v1/me", headers=bearer(issued["key"])).status_code == 401
    assert cli("keys", "create", " ", "--role", "admin").exit_code == 2


def test_failed_sign_ins_are_limited_and_lock_no_valid_key_out(client, key_for, monkeypatch):
    monkeypatch.setattr(throttle, "MOST_FAILURES", 3)
    answers = [client.get("/v1/me", headers=bearer(f"rw_{n}")) for n in range(5)]
    assert [answer.status_code for answer in answers] == [401, 401, 401, 429, 429]
    assert int(answers[-1].headers["Retry-After"]) > 0
    assert client.get("/v1/me").status_code == client.get("/v1/me", headers=key_for("viewer")).status_code == 200


def test_the_limit_is_per_client_and_runs_out(monkeypatch):
    monkeypatch.setattr(throttle, "MOST_FAILURES", 1)
    moments = iter([0, 10, 10, 10, 10, 60])
    limit = throttle.Throttle(lambda: next(moments))
    clients = ["127.0.0.1", "127.0.0.1", "127.0.0.2", "2001:db8::1", "2001:db8::2", "127.0.0.1"]
    assert [limit.failed(client) for client in clients] == [0, 50, 0, 0, 60, 0]


def test_bodies_are_limited_and_payments_have_a_larger_limit(client, monkeypatch):
    monkeypatch.setattr(body_limit, "MOST_BYTES", 100)
    headers, spaces = {"Content-Type": "application/json"}, b" " * 101
    for content in (spaces + b"{}", iter([spaces, b"{}"])):
        answer = client.post("/v1/keys", content=content, headers=headers)
        assert (answer.status_code, answer.headers["Content-Type"]) == (413, "application/problem+json")
    assert client.post("/v1/transactions", content=spaces + b"[]", headers=headers).status_code == 200


def test_every_change_is_in_the_trail_with_what_it_replaced(client, graph):
    pay(graph, "0h ana bo 1")
    alert = raise_alert(graph, "ana bo")
    for cron in ("@yearly", "@yearly", "@monthly"):
        ok(client.put("/v1/schedules/s", json={"cron": cron}))
    ok(client.delete("/v1/schedules/s"))
    ok(client.put("/v1/seeds/ana"))
    ok(client.delete("/v1/seeds/ana"))
    assert client.put("/v1/seeds/nobody").status_code == 404
    ok(client.patch(f"/v1/alerts/{alert}", json={"status": "confirmed"}))
    entry = ok(client.post("/v1/allow-list", json={"customers": ["bo"], "reason": "Ours.", "expires": "2999-01-01"}))
    ok(client.delete(f"/v1/allow-list/{entry['id']}"))
    ok(client.put("/v1/detectors/refund_cycle/parameter-sets/p", json={"params": {}}))

    trail = pages(client, "/v1/audit", by="admin")[::-1]
    assert [entry["action"] for entry in trail] == [
        *("schedule.saved", "schedule.saved", "schedule.deleted", "seed.marked", "seed.unmarked"),
        *("alert.changed", "seed.marked", "allow_list.added", "allow_list.removed", "parameter_set.saved"),
    ]
    assert (trail[0]["before"], trail[1]["before"]["cron"], trail[1]["after"]["cron"]) == (None, "@yearly", "@monthly")
    assert trail[4]["before"] == {"sources": ["manual"]}


def test_a_change_whose_entry_cannot_be_written_is_not_made(client, graph, monkeypatch):
    def refuse(*_):
        raise OSError("no entry")

    alert = raise_alert(graph, "ana bo")
    monkeypatch.setattr(audit, "record_all", refuse)
    with pytest.raises(OSError, match="no entry"):
        client.patch(f"/v1/alerts/{alert}", json={"status": "dismissed"})
    assert ok(client.get(f"/v1/alerts/{alert}"))["status"] == "open"


def test_the_api_reference_loads_nothing_from_outside(client):
    page = client.get("/docs").text
    assert "://" not in page and '"validatorUrl": null' in page
    assert [client.get(path).status_code for path in re.findall(r'(?:href|src)="(.*?)"', page)] == [200] * 3
