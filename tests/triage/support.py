"""Short ways to raise alerts and to call the service."""

from ringwatch.alerts import store
from ringwatch.domain.finding import Finding

ORIGIN = store.Origin("made_up", 1, "hash-1", {"window": "3d"})

RING = ("0h ana shop 100 purchase", "2h shop ana 99")


def finding(customers, payments="", score=0.5, key=None):
    customers = tuple(customers.split() if isinstance(customers, str) else customers)
    return Finding(customers, tuple(payments.split()), score, f"About {', '.join(customers)}.", {}, key=key)


def raise_alert(graph, *arguments, origin=ORIGIN, **options):
    [id_] = store.record(graph, origin, [finding(*arguments, **options)]).found
    return id_


def ok(response):
    assert response.is_success, response.text
    return response.json() if response.content else None


def pages(client, path, **params):
    """Every item of a list, read two at a time."""
    items = []
    while True:
        page = ok(client.get(path, params={"limit": 2, **params}))
        items += page["items"]
        if page["next"] is None:
            return items
        params["cursor"] = page["next"]


def ids(items):
    return [item["id"] for item in items]
