"""An investigator's day, in Chromium."""

import json

from playwright.sync_api import expect

from ringwatch.access import keys
from ringwatch.alerts import queue, triage
from ringwatch.alerts.triage import Triage
from tests.console.steps import card, drawn, figure, fill, press
from tests.support.payments import alerts, clean_sweep, pay


def statuses(graph, rings):
    return [queue.get(graph, alert.id).status for alert in rings]


def test_the_queue_is_worked_from_the_keyboard(console, graph, rings):
    page = console("/alerts")
    shown = page.locator("tbody .badge")
    expect(page.locator("tbody .clamp")).to_have_text([alert.summary for alert in rings])

    page.keyboard.type("cdi")
    expect(shown).to_have_text(["Confirmed", "Dismissed", "Investigating"])
    page.keyboard.type("zz")
    expect(shown).to_have_text(["Confirmed", "Open", "Open"])
    expect(page.get_by_role("navigation", name="Status")).to_contain_text("Open 2")
    assert statuses(graph, rings) == ["confirmed", "open", "open"]

    # A colleague gets to one of two selected alerts first: neither is changed.
    triage.apply(graph, [rings[2].id], Triage(status="confirmed"), "colleague")
    page.keyboard.type("xjxd")
    expect(page.get_by_text("Someone else changed this")).to_be_visible()
    expect(shown).to_have_text(["Confirmed", "Open", "Confirmed"])
    page.keyboard.type("a")
    expect(page.locator("tbody td:last-child")).to_have_text(["–", "admin", "admin"])

    # In a text box the same letters are text.
    page.keyboard.type("/cdc\n")
    expect(page.get_by_text("No alert passes these filters")).to_be_visible()
    assert statuses(graph, rings) == ["confirmed", "open", "confirmed"]
    page.get_by_role("link", name="Clear the filters").click()
    expect(shown).to_have_count(3)
    page.keyboard.type("j\n")
    expect(page.locator(".summary")).to_have_text(rings[1].summary)
    page.keyboard.type("j")
    expect(page.locator(".summary")).to_have_text(rings[2].summary)


def test_an_alert_is_explained_judged_exported_and_gathered(console, context, graph, rings):
    pay(graph, "60h mule ben 250 transfer EUR", prefix="later")
    clean_sweep(context, "refund_cycle")
    [alert] = [each for each in alerts(graph) if "mule" in each.customers]
    page = console(f"/alerts/{alert.id}")
    assert drawn(page)[1] == {
        ("ben", "shop", "#1 purchase\n300 EUR"),
        ("shop", "mule", "#2 transfer\n280 EUR"),
        ("mule", "ben", "#3 transfer\n270 EUR"),
    }
    page.get_by_label("Draw all 4 payments").check()
    assert ("mule", "ben", "2 payments\n520 EUR") in drawn(page)[1]
    expect(card(page, "Timeline").locator("td:nth-child(3)")).to_have_text(
        ["", "+ 7 hours", "+ 11 hours", "+ 40 hours"]
    )
    expect(page.get_by_role("link", name="Open in Neo4j Browser")).to_have_attribute("href", alert.browser_url)
    expect(card(page, "About this detector")).to_contain_text("Innocent causes")

    fill(page, {"Comment": "One device."})
    triage.apply(graph, [alert.id], Triage(status="dismissed"), "colleague")
    press(page, "Confirm")
    expect(card(page, "History")).to_contain_text("open → dismissed")
    assert statuses(graph, [alert]) == ["dismissed"]
    press(page, "Confirm")
    expect(card(page, "History").locator("li").first).to_contain_text("dismissed → confirmedOne device.")

    page.get_by_text("Evidence pack").click()
    with page.expect_download() as download:
        press(page, "Everything (JSON)")
    [exhibit] = json.loads(download.value.path().read_text())["alerts"]
    assert exhibit["alert"]["id"] == alert.id

    press(page, "Add to a case")
    fill(page, {"Title": "The shop"})
    press(page, "Add")
    expect(card(page, "3 alerts")).to_be_visible()
    assert drawn(page)[0] == {"ana", "ben", "cy", "mule", "shop"}
    press(page, "Close the case")
    expect(page.get_by_role("heading", level=1)).to_have_text("The shopClosed")


def test_a_customer_is_traced_and_a_near_miss_explained(console, rings):
    page = console("/customers")
    fill(page, {"Customer id": "nobody"})
    press(page, "Open")
    expect(page.get_by_role("alert")).to_contain_text("no customer 'nobody'")
    fill(page, {"Customer id": "dan"})
    press(page, "Open")
    assert drawn(page)[1] == {("dan", "kiosk", "50 EUR"), ("kiosk", "dan", "38.50 EUR")}
    expect(figure(page, "Payments sent")).to_have_text("1")

    press(page, "Explain")
    expect(card(page, "Why not?")).to_contain_text("23%")
    press(page, "Trace")
    expect(card(page, "Trace").locator("tbody")).to_contain_text("dan › kiosk")
    press(page, "Mark as bad")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Marked as bad")

    press(page, "Allow-list")
    fill(page, {"Reason": "Staff discount."})
    press(page, "Add")
    expect(page.get_by_role("dialog")).to_have_count(0)
    console("/allow-list")
    expect(page.locator("tbody")).to_contain_text("danAllStaff discount.")
    press(page, "End")
    press(page, "End it")
    expect(page.get_by_text("No entry is active")).to_be_visible()


def test_a_viewer_is_offered_only_reading_and_told_of_failures(console, graph, rings):
    page = console(f"/alerts/{rings[0].id}", key=graph.writing(lambda tx: keys.create(tx, "auditor", "viewer")))
    expect(card(page, "Verdict")).to_contain_text("not judge")
    expect(page.get_by_role("button", name="Confirm")).to_have_count(0)
    menu = set(page.get_by_role("navigation", name="Main").get_by_role("link").all_inner_texts())
    assert menu & {"Alerts", "Upload", "Admin"} == {"Alerts"}

    expect(console("/admin").get_by_role("alert")).to_contain_text("needs the role admin")
    expect(console("/alerts/al_gone").get_by_role("main")).to_contain_text("no alert 'al_gone'")
    expect(console("/nowhere").get_by_role("link", name="Go to the start")).to_be_visible()
    page.context.set_offline(True)
    expect(console("/alerts").get_by_role("alert")).to_contain_text("The service does not answer")
    page.context.set_offline(False)
    press(page, "Try again")
    expect(page.locator("tbody tr")).to_have_count(3)

    press(page, "Switch between light and dark")
    expect(page.locator("body")).to_have_css("background-color", "rgb(13, 16, 23)")
