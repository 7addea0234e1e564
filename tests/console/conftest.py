import pytest

from tests.support.browser import *  # noqa: F403
from tests.support.payments import alerts, clean_sweep, pay


@pytest.fixture
def rings(context, graph):
    """Three alerts through one shop, in the queue's order. `dan` misses the pattern: too little came back."""
    pay(
        graph,
        *("0h ana shop 100.10 purchase EUR", "1h shop ana 100 transfer EUR"),
        *("2h ben shop 300 purchase EUR", "9h shop mule 280 transfer EUR", "20h mule ben 270 transfer EUR"),
        *("3h cy shop 1000 purchase EUR", "70h shop cy 810 transfer EUR"),
        *("4h dan kiosk 50 purchase EUR", "5h kiosk dan 38.50 transfer EUR"),
    )
    clean_sweep(context, "refund_cycle")
    found = alerts(graph)
    assert len(found) == 3
    return found
