"""Links, keys, and what is served without either."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from ringwatch.access import keys
from ringwatch.api.app import create_app
from ringwatch.domain.errors import UnauthorizedError
from ringwatch.web import links
from tests.console.steps import fill, press


def token_of(link):
    return link.partition("#link=")[2]


def test_a_link_works_once_and_in_any_worker(context, graph):
    token = token_of(links.issue(graph, "", "rw_secret"))
    one, other = TestClient(create_app(context)), TestClient(create_app(context))
    first = one.post("/console/sign-in", json={"token": token})
    assert (first.json(), first.headers["Cache-Control"]) == ({"key": "rw_secret"}, "no-store")
    second = other.post("/console/sign-in", json={"token": token})
    assert second.status_code == 401
    assert "used or has expired" in second.json()["detail"]


def test_of_many_visitors_at_once_one_gets_in(graph):
    token = token_of(links.issue(graph, "", "rw_secret"))
    with ThreadPoolExecutor(6) as pool:
        visits = [pool.submit(links.redeem, graph, token) for _ in range(6)]
    assert sorted(type(visit.exception()).__name__ for visit in visits) == ["NoneType", *["UnauthorizedError"] * 5]


def test_an_expired_link_is_refused_and_a_stored_one_gives_nothing_away(graph):
    expired = token_of(links.issue(graph, "", "rw_secret", minutes=0))
    with pytest.raises(UnauthorizedError):
        links.redeem(graph, expired)
    link = links.issue(graph, "", "rw_secret")
    [stored] = graph.reading(lambda tx: tx.run_text("MATCH (link:SignInLink) RETURN properties(link) AS link"))
    assert "rw_secret" not in link + repr(stored)
    assert token_of(link) not in repr(stored)


def test_files_are_served_under_a_strict_policy(context):
    client = TestClient(create_app(context))
    policy = client.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy
    script = client.get("/console/static/main.js")
    assert script.headers["Content-Type"].startswith("text/javascript")
    assert client.get("/console/static/main.js", headers={"If-None-Match": script.headers["ETag"]}).status_code == 304
    assert "Cytoscape Consortium" in client.get("/console/static/vendor/cytoscape/LICENSE").text
    assert client.get("/console/static/..%2Flinks.py").status_code == 404


def test_a_session_from_link_to_sign_out(live, page, graph):
    key = graph.writing(lambda tx: keys.create(tx, "night shift", "investigator"))
    link = links.issue(graph, live, key)
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(link)
    expect(page.get_by_text("No alerts yet")).to_be_visible()
    assert page.url == f"{live}/"

    second_tab = page.context.new_page()
    second_tab.goto(live)
    expect(second_tab.get_by_text("night shift")).to_be_visible()
    press(second_tab, "Sign out")
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    second_tab.close()

    page.goto(link)
    expect(page.get_by_text("This link has been used")).to_be_visible()
    fill(page, {"API key": "rw_mistyped"})
    press(page, "Sign in")
    expect(page.get_by_role("alert")).to_contain_text("The key is not valid")
    fill(page, {"API key": f" {key} "})
    press(page, "Sign in")
    expect(page.get_by_text("No alerts yet")).to_be_visible()
    assert [url for url in asked if key in url or token_of(link) in url.partition("#")[0]] == []

    [stored] = keys.listed(graph)
    graph.writing(lambda tx: keys.revoke(tx, stored.id, by="admin"))
    page.get_by_role("link", name="Cases").click()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
