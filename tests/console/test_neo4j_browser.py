"""An alert's link, followed into the real Neo4j Browser."""

from playwright.sync_api import expect

from tests.support.browser import is_loopback
from tests.support.payments import alerts, clean_sweep, pay


def test_the_link_draws_exactly_the_ring(context, graph, page):
    pay(graph, "0h ana shop 100 purchase", "1h shop O'Neil&#1 99", "2h O'Neil&#1 ana 98")
    pay(graph, "3h ben shop 40 purchase", "4h ana shop 7 purchase", "5h ana ben 3", prefix="innocent")
    clean_sweep(context, "refund_cycle")
    [alert] = alerts(graph)
    # Neo4j Browser asks other hosts for fonts and analytics, and must work without them.
    page.context.route(lambda url: not is_loopback(url), lambda route: route.abort())

    page.goto(alert.browser_url)
    page.get_by_test_id("username").fill(graph.server.user)
    page.get_by_test_id("password").fill(graph.server.password)
    page.get_by_test_id("connect").click()
    expect(page.get_by_text("You are connected as user")).to_be_visible()
    page.get_by_test_id("editor-Run").click()

    expect(page.get_by_text("Displaying 6 nodes, 6 relationships.")).to_be_visible()
    # Browser reports its counts before it has drawn, and may draw twice.
    drawn = page.wait_for_function(
        """() => {
            const ids = [...document.querySelectorAll("g.node")].map((node) => node.__data__.propertyMap.id);
            return ids.length && ids;
        }"""
    ).json_value()
    assert sorted(drawn) == ["O'Neil&#1", "ana", "shop", "t1", "t2", "t3"]
