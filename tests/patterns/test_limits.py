"""Dense graphs and hubs finish, and what a limit leaves out is in the coverage."""

from itertools import permutations

import pytest

from tests.support.payments import alerts, clean_sweep, pay, rings


def skipped(account, words):
    return sum(count for reason, count in account.skipped.items() if words in reason)


def test_a_clique_is_not_enumerated(context, graph):
    # At one instant every order is in order: over 10^11 rings of up to twelve.
    pay(graph, *(f"1h c{one} c{other} 100" for one, other in permutations(range(15), 2)))
    account = clean_sweep(context, "transfer_ring")
    assert skipped(account, "only the shortest") == 15 * 14
    assert sorted(map(len, rings(graph))) == [2] * 105


def test_a_ring_behind_many_dead_ends_is_found(context, graph):
    # Ten layers of three make 59,049 paths, and none of them leads back.
    maze = [f"{n + 1}h m{n}.{one} m{n + 1}.{other} 100" for n in range(10) for one in range(3) for other in range(3)]
    ring = [f"{n}h r{n} r{(n + 1) % 12} 100" for n in range(12)]
    pay(graph, *ring, "1h r1 m0.0 100", "1h m10.0 r0 1", *maze)
    assert clean_sweep(context, "transfer_ring").skipped == {}
    assert list(rings(graph)) == [{f"r{n}" for n in range(12)}]


@pytest.mark.parametrize(
    ("detector", "payments", "found", "words", "count"),
    [
        (
            "transfer_ring",
            [
                *["0h ana hub 100", "1h hub bo 100", "2h bo ana 100"],
                *["0h cy hub 500", "1h hub di 500", "2h di ed 500", "3h ed cy 500"],
                *[f"9h hub p{n} 1" for n in range(9)],
            ],
            [{"ana", "hub", "bo"}],
            "met a hub",
            2,
        ),
        (
            "transfer_ring",
            ["0h ana bo 100", "3h cy ana 100", "1h bo di 100", "1h bo ed 100"]
            + [f"2h {via} {payee} 100" for via in ("di", "ed") for payee in ("cy", "p1", "p2", "p3")],
            [],
            "spread over more",
            1,
        ),
        (
            "scatter_gather",
            [line for via in ("bo", "cy", "di", "hub") for line in (f"0h ana {via} 9", f"1h {via} zed 9")]
            + [f"2h hub p{n} 1" for n in range(9)],
            [{"ana", "bo", "cy", "di", "zed"}],
            "to a hub",
            1,
        ),
        ("split_refund", ["0h hub shop 90 purchase", *["1h shop hub 10"] * 9], [], "by a hub", 1),
        (
            "pass_through",
            [line for n in range(10) for line in (f"{n * 30}h p{n} hub 9", f"{n * 30 + 1}h hub zed 9")],
            [{"hub", "zed", *(f"p{n}" for n in range(8))}],
            "of a hub",
            2,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_past_max_payments(context, graph, detector, payments, found, words, count):
    pay(graph, *payments)
    assert skipped(clean_sweep(context, detector, max_payments=8), words) == count
    assert list(rings(graph)) == found


def test_a_large_fan_is_read_once(context, graph):
    pay(graph, *(f"{n + 1}m p{n} hub 5" for n in range(1500)))
    assert clean_sweep(context, "fan_in").searched["candidates"] == 2
    assert [len(alert.customers) for alert in alerts(graph)] == [1501]
