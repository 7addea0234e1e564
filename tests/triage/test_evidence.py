import csv
import io
from html.parser import HTMLParser

import pytest

from ringwatch.domain.times import HOUR
from ringwatch.domain.transaction import Transaction
from tests.support.payments import START, alerts, clean_sweep, store
from tests.triage.support import ok, raise_alert

NAMES = ["=1+1", "<script>alert(1)</script>", "O'Neil & #1"]
COMMENT = '@SUM(A1)\n"><img src=x>'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, text):
        self.texts.append(text)


@pytest.fixture
def alert(client, context, graph):
    buyer, seller, mule = NAMES
    store(
        graph,
        [
            Transaction("z", START, buyer, seller, "100.10", "EUR", "purchase"),
            Transaction("y", START + HOUR, seller, mule, "99.00", "EUR"),
            Transaction("x", START + 2 * HOUR, mule, buyer, "98", "EUR"),
        ],
    )
    clean_sweep(context, "refund_cycle")
    [found] = alerts(graph)
    return ok(client.patch(f"/v1/alerts/{found.id}", json={"status": "confirmed", "comment": COMMENT}))


def test_every_format_has_the_whole_story_and_keeps_text_as_text(client, alert):
    path = f"/v1/alerts/{alert['id']}/evidence"
    [exhibit] = ok(client.get(path))["alerts"]
    assert exhibit["alert"] == alert
    assert exhibit["narrative"].startswith(alert["summary"]) and "admin set it to confirmed" in exhibit["narrative"]
    assert [payment["id"] for payment in exhibit["payments"]] == ["z", "y", "x"]
    assert [link["sender"] for link in exhibit["drawing"]["links"]] == NAMES

    page = Page(client.get(path, params={"format": "html"}).text)
    assert not {"script", "img", "link", "a"} & set(page.tags)
    assert page.tags.count("circle") == 3
    assert {*NAMES, COMMENT, exhibit["narrative"], alert["template_hash"], "100.10 EUR", "3d"} <= set(page.texts)

    rows = list(csv.DictReader(io.StringIO(client.get(path, params={"format": "csv"}).text)))
    assert [row["record"] for row in rows] == ["alert", "payment", "payment", "payment", "history"]
    assert (rows[0]["template_hash"], rows[0]["text"]) == (alert["template_hash"], "'" + exhibit["narrative"])
    assert [(row["sender"], row["amount"]) for row in rows[1:4]] == [
        ("'=1+1", "100.10"),
        (NAMES[1], "99.00"),
        (NAMES[2], "98"),
    ]
    assert not [cell for row in rows for cell in row.values() if cell.startswith(tuple("=+-@"))]


def test_a_case_pack_takes_in_alerts_of_any_shape(client, graph, alert):
    store(graph, [Transaction("self", START, "solo", "solo", "1")])
    others = [
        raise_alert(graph, [f"m{n}" for n in range(45)], key="large"),
        raise_alert(graph, [], key="nobody"),
        raise_alert(graph, "solo", "self"),
    ]
    case = ok(client.post("/v1/cases", json={"title": "-<i>", "alerts": [alert["id"], *others]}))
    path = f"/v1/cases/{case['id']}/evidence"
    pack = ok(client.get(path))
    assert [exhibit["alert"]["id"] for exhibit in pack["alerts"]] == case["alerts"]
    assert len(pack["drawing"]["links"]) == 4

    page = Page(client.get(path, params={"format": "html"}).text)
    assert {"-<i>", "5 more customers are not drawn.", "The alert cites no payments."} <= set(page.texts)
    rows = list(csv.DictReader(io.StringIO(client.get(path, params={"format": "csv"}).text)))
    assert (rows[0]["text"], {row["case"] for row in rows}) == ("'-<i>", {case["id"]})
    assert client.get("/v1/cases/none/evidence").status_code == client.get("/v1/alerts/x/evidence").status_code == 404
