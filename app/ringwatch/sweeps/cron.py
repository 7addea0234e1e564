"""When a cron line next fires, as cron itself reads it. APScheduler reads cron otherwise, so it is not asked."""

from cronsim import CronSim, CronSimError

from ringwatch.domain.errors import UsageError
from ringwatch.domain.times import to_datetime, to_micros, zone

_NICKNAMES = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@midnight": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
    "@annually": "0 0 1 1 *",
}


def next_slot(cron: str, timezone: str, after: int) -> int:
    line = _NICKNAMES.get(cron.strip().lower(), cron)
    if len(line.split()) != 5:
        raise UsageError(
            f"cron {cron!r} needs five fields (minute, hour, day, month, weekday) or a name such as @daily"
        )
    start = to_datetime(after).astimezone(zone(timezone))
    try:
        # In the hour that a clock change repeats, a slot that reads later can lie in the past.
        return next(slot for slot in map(to_micros, CronSim(line, start)) if slot > after)
    except CronSimError as error:
        raise UsageError(f"cron {cron!r} cannot be read: {str(error).lower()}") from None
    except StopIteration:
        raise UsageError(f"cron {cron!r} never fires") from None
