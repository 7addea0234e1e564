from ringwatch.alerts import neighbourhood
from ringwatch.domain.transaction import Transaction
from tests.support.payments import START, pay, store
from tests.triage.support import ids, ok, pages, raise_alert


def test_a_page_has_counts_measures_and_the_whole_history(client, graph):
    pay(graph, "0h ana shop 1 purchase", "1h bo ana 2", "1h ana bo 3", "1h ana ana 4", "2h cy ana 5", "3h bo cy 6")
    raise_alert(graph, "ana bo", "t2")
    graph.writing(lambda tx: tx.run_text("MATCH (c:Customer {id: 'ana'}) SET c.pagerank = 0.5, c.embedding = [0.1]"))

    assert ok(client.get("/v1/customer", params={"id": "ana"})) == {
        "id": "ana",
        "merchant": False,
        "seed": False,
        "seed_sources": [],
        "sent": 3,
        "received": 3,
        "first_payment": "2025-03-01T00:00:00Z",
        "last_payment": "2025-03-01T02:00:00Z",
        "alerts": 1,
        "measures": {"pagerank": 0.5},
    }
    assert ids(pages(client, "/v1/customer/payments", id="ana")) == ["t5", "t4", "t3", "t2", "t1"]


def test_any_text_can_be_a_customer(client, graph):
    names = ["a/b", "..", "O'Neil & #1?", "a/payments", "%2F", " x "]
    store(graph, [Transaction(f"t{n}", START, name, "shop", "1") for n, name in enumerate(names)])
    for number, name in enumerate(names):
        assert ok(client.get("/v1/customer", params={"id": name}))["id"] == name
        assert ids(pages(client, "/v1/customer/payments", id=name)) == [f"t{number}"]
    for path in ("", "/payments", "/counterparties", "/neighbourhood"):
        assert client.get(f"/v1/customer{path}", params={"id": "nobody"}).status_code == 404


def test_counterparties_sum_exactly_and_per_currency(client, graph):
    pay(
        graph,
        *("0h ana bo 0.1 transfer EUR", "1h ana bo 0.2 transfer EUR", "2h ana bo 7 transfer USD", "3h bo ana 5"),
        *("4h ana cy 1", "5h di ana 1"),
    )
    bo, cy, di = pages(client, "/v1/customer/counterparties", id="ana")
    assert {total["currency"]: total["amount"] for total in bo["sent"]["totals"]} == {"EUR": "0.3", "USD": "7"}
    assert (bo["sent"]["payments"], bo["received"]["payments"]) == (3, 1)
    assert (cy["id"], cy["received"], di["id"], di["sent"]) == ("cy", None, "di", None)


def test_a_neighbourhood_says_when_it_was_cut(client, graph, monkeypatch):
    pay(graph, "0h ana bo 1", "1h ana bo 1", "2h cy ana 1", "3h bo cy 1", "4h bo di 1", "5h di ed 1")

    def around(**params):
        return ok(client.get("/v1/customer/neighbourhood", params={"id": "ana", **params}))

    whole = around(hops=2, limit=4)
    assert {each["id"]: each["hops"] for each in whole["customers"]} == {"ana": 0, "bo": 1, "cy": 1, "di": 2}
    links = {(link["sender"], link["receiver"]): link["payments"] for link in whole["links"]}
    assert links == {("ana", "bo"): 2, ("cy", "ana"): 1, ("bo", "cy"): 1, ("bo", "di"): 1}
    assert not whole["cut"]

    for limit, kept in ((2, ["ana", "bo"]), (3, ["ana", "bo", "cy"])):
        part = around(limit=limit)
        assert (ids(part["customers"]), part["cut"]) == (kept, True)

    monkeypatch.setattr(neighbourhood, "LATEST_OF_CUSTOMER", 1)
    assert around()["cut_reasons"] == ["only the latest 1 payments each way were read for ana"]
    assert ok(client.get("/v1/customer/counterparties", params={"id": "ana"}))["cut"]
