from playwright.sync_api import expect

from ringwatch.detectors.process import versions
from ringwatch.domain.events import Event, Trace
from ringwatch.ingest.events.writer import write
from tests.process.support import procedure_of
from tests.support.browser import *  # noqa: F403
from tests.support.payments import alerts, clean_sweep


def test_an_odd_order_is_drawn_on_its_alert_and_listed_for_its_customer(console, context, graph):
    versions.publish(graph, "shop", procedure_of(), "given", "test")
    steps = ["view", "<b>hack</b>", "order", "verify", "pay", "ship"]
    write(graph, "shop", [Trace("o/1", list(map(Event, steps)), customer="ana")])
    clean_sweep(context, "process_deviation")

    page = console(f"/alerts/{alerts(graph)[0].id}")
    expect(page.locator("svg [data-tone=danger] title")).to_have_text("approve")
    expect(page.locator("svg [data-tone=good]")).to_have_count(5)
    expect(page.get_by_role("cell", name="'<b>hack</b>' is not in the procedure")).to_be_visible()

    console("/customers/ana")
    page.get_by_role("region", name="Odd orders").get_by_role("link", name="o/1").click()
    expect(page.get_by_role("heading", name="Order o/1")).to_be_visible()
    page.get_by_role("link", name="Open shop").click()
    expect(page.get_by_role("region", name="Versions")).to_contain_text("Active")
