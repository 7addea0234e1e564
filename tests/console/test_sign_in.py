from playwright.sync_api import expect


def test_an_unknown_address_offers_a_way_back(console):
    expect(console("/nowhere").get_by_role("link", name="Go to the start")).to_be_visible()
