"""The stored analysis through the commands, the API and the console."""

import io

import networkx as nx
import pytest
from playwright.sync_api import expect
from scipy import stats

from ringwatch.graph import seeds
from tests.support.browser import *  # noqa: F403
from tests.support.payments import alerts, clean_sweep, store
from tests.support.syndicates import clique, json_lines, label_file, names, strangers, transfers

ODD = ["<script>x</script>", "O'Neil & #1", "=1+1", "bell\x07"]
CROWD = names("c", 30)


@pytest.fixture
def ring(context, graph):
    """The id of the one community with an alert."""
    store(graph, transfers(clique(ODD) + strangers(CROWD, 70) + [("alone", "alone")]))
    graph.writing(lambda tx: seeds.mark(tx, ["=1+1"]))
    clean_sweep(context, "syndicate")
    return alerts(graph)[0].evidence["community"]


def every(client, route, **query):
    items, cursor = [], {}
    while True:
        answer = client.get(route, params={"limit": 4, **query, **cursor}).json()
        items += answer["items"]
        if not answer["next"]:
            return items
        cursor = {"cursor": answer["next"]}


def test_before_any_sweep(cli, client):
    result = cli("customers", "--json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "has not been analysed" in result.stderr
    assert client.get("/v1/customers").json() == client.get("/v1/communities").json() == {"items": [], "next": None}
    assert client.get("/v1/network").status_code == 404


def test_lists_sort_and_page(cli, client, graph, ring):
    listed = json_lines(cli("customers", "--json"))
    assert len(listed) == 35
    assert every(client, "/v1/customers") == listed == sorted(listed, key=lambda each: (-each["score"], each["id"]))
    upwards = sorted(listed, key=lambda each: (each["in_degree"], each["id"]))
    assert every(client, "/v1/customers", sort="in_degree", order="asc") == upwards
    assert len(every(client, "/v1/customers", sort="model_score")) == 35
    assert {each["id"] for each in every(client, "/v1/customers", community=ring)} == set(ODD)
    assert "bell\\x07" in cli("customers", "--community", ring).stdout

    communities = every(client, "/v1/communities", sort="size", limit=2)
    assert communities == json_lines(cli("communities", "--sort", "size", "--json"))
    assert sum(each["size"] for each in communities) == 34
    [alerted] = every(client, "/v1/communities", alerted=True)
    assert alerted == client.get(f"/v1/communities/{ring}").json()
    assert [each["alert"] for each in communities if each["alert"]] == [alerts(graph)[0].id]
    assert ring in cli("communities").stdout
    high = graph.reading(lambda tx: tx.run_text("MATCH (customer:HighRisk) RETURN customer.id AS id"))
    assert {row["id"] for row in high} == {each["id"] for each in listed if each["level"] == "high"} != set()

    [alone] = (each["community"] for each in listed if each["id"] == "alone")
    assert "'alone' alone" in client.get(f"/v1/communities/{alone}").json()["detail"]
    assert client.get("/v1/communities/none/gexf").status_code == 404
    assert cli("customers", "--community", "none").exit_code == 1
    assert client.get("/v1/customers", params={"sort": "id"}).status_code == 422
    assert 400 <= client.get("/v1/customers", params={"cursor": "x"}).status_code < 500


def test_map_and_gexf(cli, client, sandbox, ring):
    cut = client.get(f"/v1/communities/{ring}/map", params={"limit": 3}).json()
    assert (len(cut["customers"]), len(cut["links"]), cut["left_out"]) == (3, 6, 1)
    assert cli("communities", ring, "--gexf", "ring.gexf").exit_code == 0
    document = client.get(f"/v1/communities/{ring}/gexf").content
    assert document == (sandbox / "ring.gexf").read_bytes()
    opened = nx.read_gexf(io.BytesIO(document), relabel=True)
    assert set(opened.edges) == set(clique([*ODD[:3], "bell\\x07"]))
    assert (opened.nodes["=1+1"]["confirmed"], opened.nodes["=1+1"]["in_degree"]) == (True, 3)
    assert opened.edges["=1+1", "O'Neil & #1"]["amount"] == 10


def test_welch(cli, sandbox, ring):
    labels = dict.fromkeys(CROWD[:8], 1) | dict.fromkeys(CROWD[8:], 0)
    path = label_file(sandbox / "labels.csv", labels | {"nobody": 1})
    result = cli("ttest", path, "--plot", "t.png", "--json")
    found = {row["measure"]: row for row in json_lines(result)}
    ranks = {each["id"]: each["pagerank"] for each in json_lines(cli("customers", "--json"))}
    fraud, others = ([ranks[id_] for id_ in side] for side in (CROWD[:8], CROWD[8:]))
    expected, row = stats.ttest_ind(fraud, others, equal_var=False), found["pagerank"]
    assert (row["t"], row["degrees_of_freedom"], row["p"]) == pytest.approx((expected[0], expected.df, expected[1]))
    assert row["fraud"]["mean"] == pytest.approx(sum(fraud) / 8)
    assert "'nobody'" in result.stderr
    assert (sandbox / "t.png").read_bytes().startswith(b"\x89PNG")

    alike = label_file(sandbox / "alike.csv", dict(zip(ODD, [1, 1, 0, 0], strict=True)))
    assert json_lines(cli("ttest", alike, "--json"))[1]["t"] is None
    assert "degrees of freedom" in cli("ttest", alike).stdout


def test_console(console, ring):
    page = console("/communities")
    page.get_by_role("link", name=ring).click()
    expect(page.get_by_role("img", name="A map of 4 members and 12 links").locator("canvas").first).to_be_attached()
    expect(page.get_by_role("region", name="Members", exact=True)).to_contain_text("<script>x</script>")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Export for Gephi").click()
    assert len(nx.read_gexf(saved.value.path())) == 4
    page.get_by_role("link", name="View the alert").click()
    expect(page.get_by_role("region", name="The group")).to_contain_text("1 of 4")
