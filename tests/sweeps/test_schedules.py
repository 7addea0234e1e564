from concurrent.futures import ThreadPoolExecutor

import pytest

from ringwatch.domain.errors import UsageError
from ringwatch.domain.times import DAY, iso, parse_bound, to_micros
from ringwatch.sweeps import records, runner, schedules
from ringwatch.sweeps.cron import next_slot
from ringwatch.sweeps.schedules import Timetable

NIGHTLY = Timetable(cron="0 3 * * *", detectors=["refund_cycle"])


@pytest.mark.parametrize(
    ("cron", "timezone", "after", "slot"),
    [
        ("0 3 * * 1", "UTC", "2025-03-01", "2025-03-03T03:00:00Z"),
        ("0 3 * * 0", "UTC", "2025-03-01", "2025-03-02T03:00:00Z"),
        ("0 3 * * 7", "UTC", "2025-03-01", "2025-03-02T03:00:00Z"),
        ("0 0 13 * 5", "UTC", "2025-03-01", "2025-03-07T00:00:00Z"),
        ("@daily", "Asia/Jakarta", "2025-03-01", "2025-03-01T17:00:00Z"),
        ("0 3 * * *", "UTC", "2025-03-01T03:00:00", "2025-03-02T03:00:00Z"),
        # 02:30 does not exist on the first of these nights, and comes twice on the second.
        ("30 2 * * *", "Europe/Berlin", "2025-03-30", "2025-03-30T01:00:00Z"),
        ("30 2 * * *", "Europe/Berlin", "2025-10-26T00:30:00", "2025-10-27T01:30:00Z"),
        ("30 2 * * *", "Europe/Berlin", "2025-10-26T01:10:00", "2025-10-27T01:30:00Z"),
    ],
)
def test_cron_means_what_it_means_to_cron(cron, timezone, after, slot):
    assert iso(next_slot(cron, timezone, parse_bound(after))) == slot


@pytest.mark.parametrize(
    ("cron", "timezone"), [("* * * *", "UTC"), ("61 * * * *", "UTC"), ("0 0 31 2 *", "UTC"), ("@daily", "Mars/Base")]
)
def test_a_schedule_that_cannot_fire_is_refused(cron, timezone):
    with pytest.raises(UsageError):
        next_slot(cron, timezone, 0)


def sweeps(graph):
    return records.page(graph, limit=10, cursor=None).items


def test_a_slot_runs_once_among_many_workers(context, graph):
    slot = to_micros(schedules.put(context, "nightly", NIGHTLY).next_run)
    schedules.queue_due(graph, slot - 1)
    assert sweeps(graph) == []

    def worker(_):
        schedules.queue_due(graph, slot)
        runner.run_waiting(context)

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(worker, range(6)))
    assert [(each.status, each.trigger, each.by) for each in sweeps(graph)] == [("completed", "schedule", "nightly")]


def test_missed_slots_are_caught_up_once(context, graph):
    slot = to_micros(schedules.put(context, "nightly", NIGHTLY).next_run)
    for _ in range(3):
        schedules.queue_due(graph, slot + 5 * DAY + 1)
        runner.run_waiting(context)
    assert len(sweeps(graph)) == 1
    assert to_micros(schedules.get(graph, "nightly").next_run) == slot + 6 * DAY
