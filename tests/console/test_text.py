"""Whatever users call things, a page shows it as the text that it is."""

from playwright.sync_api import expect

from ringwatch.domain.transaction import Transaction
from tests.console.steps import card, drawn, figure, fill, press
from tests.support.payments import START, alerts, clean_sweep, store

MARKUP = "<img src=x onerror=a>"
NAMES = ["=1+1", "<script>", "O'Neil & #1", MARKUP, "a/../b?c=%41", "..", '"],node[id', "evil\u202egnp"]
SHOWN = [name.replace("\u202e", "\\u202e") for name in NAMES]


def test_names_stay_text_in_pages_drawings_and_addresses(console, context, graph):
    hops = enumerate(zip(NAMES, [*NAMES[1:], NAMES[0]], strict=True))
    store(
        graph,
        [Transaction(f"<b>{n}", START + n, *pair, "10", type="transfer" if n else "purchase") for n, pair in hops],
    )
    clean_sweep(context, "refund_cycle", max_hops=7)
    [alert] = alerts(graph)
    page = console("/alerts")
    injected = page.locator("main :is(img, script, b)")
    expect(page.locator("tbody")).to_contain_text("=1+1 bought from <script>")

    console(f"/alerts/{alert.id}")
    assert drawn(page)[0] == set(SHOWN)
    fill(page, {"Comment": f"{MARKUP}</textarea>", "Assignee": "<b>me"})
    press(page, "Save")
    expect(card(page, "History")).to_contain_text(f"<b>me{MARKUP}</textarea>")
    expect(injected).to_have_count(0)

    links = card(page, "Details").locator("a.name").evaluate_all("links => links.map(a => [a.textContent, a.hash])")
    assert sorted(name for name, _ in links) == sorted(SHOWN)
    for name, address in links:
        console(address)
        assert page.locator("h1 bdi").inner_text() == name
        assert figure(page, "Payments sent").inner_text() == "1"
        assert injected.count() == 0


def test_the_browser_refuses_markup_and_amounts_keep_every_digit(console):
    page = console("/nowhere")
    total = page.evaluate(
        "async payments => (await import('./console/static/lib/format.js')).total(payments)",
        [
            {"amount": "0.1", "currency": "EUR"},
            {"amount": "9007199254740993.000000000000000001", "currency": "ETH"},
            {"amount": "0.2", "currency": "EUR"},
            {"amount": "7", "currency": "ETH"},
        ],
    )
    assert total == "0.3 EUR + 9,007,199,254,741,000.000000000000000001 ETH"
    # In a tab of its own, since `console` fails a test whose page breaches the policy.
    other = page.context.new_page()
    other.goto(page.url)
    assert (
        other.evaluate("() => { try { document.body.innerHTML = '<b>' } catch (e) { return e.name } }") == "TypeError"
    )
