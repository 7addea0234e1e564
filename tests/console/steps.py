"""What the console's tests do in a page."""


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()


def fill(place, values):
    for label, value in values.items():
        place.get_by_label(label, exact=True).fill(value)


def card(page, title):
    return page.get_by_role("region", name=title, exact=True)


def figure(page, label):
    return page.locator(".stats > div").filter(has=page.get_by_text(label, exact=True)).first.locator("dd").first


def drawn(page):
    """The first drawing's node labels, and its arrows as (from, to, label), read back from Cytoscape."""
    nodes, edges = page.wait_for_function(
        """() => {
            const cy = document.querySelector("graph-canvas")?.cy, label = (each) => each.data("label");
            const arrow = (edge) => [edge.source(), edge.target(), edge].map(label);
            return cy && [cy.nodes().map(label), cy.edges().map(arrow)];
        }"""
    ).json_value()
    return set(nodes), set(map(tuple, edges))
