"""POST /v1/transactions, /v1/imports and /v1/mappings."""

import gzip
import json
import time

import pytest

from ringwatch.ingest import imports, limits
from tests.ingest.support import HEAD, as_csv, cypher, read, stored_ids

PAYMENT = {"time": "2025-03-04T10:30:00Z", "sender": "a", "receiver": "b", "amount": "5"}


def counts(response):
    found = response.json()
    return response.status_code, found["loaded"], found["duplicates"], found["rejected"]


def upload(client, content, path="?wait=true", **form):
    return client.post(f"/v1/imports{path}", files={"file": ("pay.csv", content)}, data=form)


def ended(client, response):
    for _ in range(600):
        if (record := client.get(response.headers["location"]).json())["status"] != "running":
            return record
        time.sleep(0.05)
    raise AssertionError("the import did not end")


def test_payments_keep_their_digits_and_bad_ones_are_listed(client, graph):
    good = '{"id": 1234567890123456789, "time": 1741084200, "sender": 7, "receiver": "007", "amount": 100.10}'
    bad = [{"amount": "-1"}, {"time": "03/04/2025"}, {"sender": ["a"]}, {"receiver": "\ud800"}, {"amount": True}]
    conflict = {"id": "1234567890123456789"}
    body = f"[{good}, {json.dumps([*(PAYMENT | each for each in (*bad, conflict, {}, {})), None])[1:]}"
    response = client.post("/v1/transactions", content=body)
    assert counts(response) == (200, 3, 0, 7)
    assert [(error["line"], error["field"]) for error in response.json()["errors"]] == [
        *((2, "amount"), (3, "time"), (4, "sender"), (5, "receiver"), (6, "amount"), (7, "id"), (10, None))
    ]
    assert cypher(graph, "MATCH (t:Trx {sender: '7'}) RETURN t.id AS id, t.amount_text AS amount") == [
        {"id": "1234567890123456789", "amount": "100.10"}
    ]
    assert counts(client.post("/v1/transactions", content=body)) == (200, 0, 3, 7)
    assert counts(client.post("/v1/transactions", json=[])) == (200, 0, 0, 0)


def test_bodies_that_are_no_list_of_payments(client, monkeypatch):
    for body in (b"", b"{}", b"[1,", b"\xff", b"[" * 100_000):
        assert client.post("/v1/transactions", content=body).status_code == 422
    assert client.post("/v1/transactions", json=[0] * (limits.REQUEST_PAYMENTS + 1)).status_code == 413
    monkeypatch.setattr(limits, "REQUEST_BYTES", 10)
    assert client.post("/v1/transactions", content=iter([b" " * 8] * 2)).status_code == 413


def test_an_upload_is_previewed_polled_and_corrected(client, graph):
    text = as_csv().replace("sender", "who") + "2025-03-04,a,b,oops\n"
    mapping = json.dumps({"map": {"sender": "who"}})
    preview = upload(client, text, "/preview", mapping=mapping).json()
    assert preview["transactions"] == read(as_csv()).payments
    assert (preview["rejected"], preview["parts"][0]["mapping"]["map"]["sender"], stored_ids(graph)) == (1, "who", [])
    assert counts(upload(client, text, "?wait=true&strict=true", mapping=mapping)) == (200, 0, 0, 5)

    response = upload(client, gzip.compress(text.encode()), "", mapping=mapping)
    record = ended(client, response)
    assert (response.status_code, record["status"], record["loaded"], record["errors"][0]["line"]) == (
        202,
        "incomplete",
        4,
        6,
    )
    rejects = client.get(f"/v1/imports/{record['id']}/rejects").content
    assert counts(upload(client, rejects.replace(b"oops", b"5"))) == (200, 1, 0, 0)

    first = client.get("/v1/imports", params={"limit": 2}).json()
    rest = client.get("/v1/imports", params={"cursor": first["next"]}).json()
    assert [each["loaded"] for each in first["items"] + rest["items"]] == [1, 4, 0]


def test_uploads_that_cannot_be_read_say_why(client, monkeypatch):
    ambiguous = HEAD + "03/04/2025,a,b,1\n"
    assert "ambiguous" in upload(client, ambiguous).json()["detail"]
    record = ended(client, upload(client, ambiguous, ""))
    assert (record["status"], "ambiguous" in record["error"]) == ("failed", True)
    for mapping in ("{", "[]", '{"map": {"x": "y"}}', '{"colour": 1}', '{"set": {"status": "\\ud800"}}'):
        assert upload(client, as_csv(), mapping=mapping).status_code == 422
    assert upload(client, as_csv(), maping="{}").status_code == 422
    assert client.post("/v1/imports", content=as_csv()).status_code == 422
    assert (
        client.post("/v1/imports", content="x", headers={"content-type": "multipart/form-data; boundary=b"}).status_code
        == 400
    )
    assert client.get(f"/v1/imports/{record['id']}/rejects").status_code == 404
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 10)
    assert upload(client, as_csv()).status_code == 413


@pytest.mark.parametrize("path", ["/v1/transactions", "/v1/imports", "/v1/imports/preview"])
def test_the_key_is_checked_before_the_body(client, path):
    assert client.post(path, content="[", headers={"Authorization": "Bearer wrong"}).status_code == 401


def test_the_command_line_and_the_service_share_mappings(client, cli):
    assert client.put("/v1/mappings/bank", json={"map": {"sender": "who"}}).status_code == 200
    cli("mappings", "save", "euro", "--mapping", "bank", "--set", "currency=EUR")
    assert [each["name"] for each in client.get("/v1/mappings").json()["items"]] == ["bank", "euro"]
    preview = upload(client, as_csv().replace("sender", "who"), "/preview", mapping="euro").json()
    assert preview["transactions"][0]["currency"] == "EUR"
    assert client.delete("/v1/mappings/bank").status_code == 204
    assert client.get("/v1/mappings/bank").status_code == 404
    assert client.put("/v1/mappings/bad", json={"timezone": "Mars"}).status_code == 422


def test_an_import_whose_process_fell_silent_shows_as_interrupted(graph):
    imports.save(graph, imports.Import(id="i", file="pay.csv", by="test"))
    assert imports.get(graph, "i").status == "running"
    cypher(graph, "MATCH (i:Import) SET i.saved = i.saved - $silence", silence=imports.SILENCE + 1)
    assert imports.get(graph, "i").status == "interrupted"
