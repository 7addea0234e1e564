"""The seed rules once more, in plain Python, to hold the Cypher against. Balance cycling has its examples alone."""

from collections import defaultdict, namedtuple
from itertools import pairwise

from ringwatch.domain.times import DAY, HOUR, to_datetime

Paid = namedtuple("Paid", "row time merchant amount usual nightly listed")


def hits(payments, shops, params):
    """(row, rule) for each payment that meets a rule."""
    cards, shops = defaultdict(list), shops.rows()
    for row, time, card, merchant, amount in payments.select("row", "time", "card", "merchant", "amount").iter_rows():
        usual, nightly, prices = shops[merchant]
        cards[card].append(Paid(row, time, merchant, amount, usual, nightly, amount in prices))
    found = set()
    for whole in cards.values():
        large = [each for each in whole if each.amount >= params["large_factor"] * each.usual]
        found.update((each.row, "large_amount") for each in large if len(large) > 1)
        by_merchant = defaultdict(list)
        for each in whole:
            by_merchant[each.merchant].append(each)
        for series in (whole, *by_merchant.values()):
            if len(series) >= params["min_repeats"]:
                for rule in (periodic, abnormal_hour, abnormal_frequency, equal_amounts):
                    found.update((each.row, rule.__name__) for met in rule(series, params) for each in met)
    return found


def periodic(series, params):
    if series[-1].time - series[0].time < (params["min_repeats"] - 1) * 25 * DAY:
        return
    days, slack = [to_datetime(each.time).day for each in series], params["date_slack"]
    for anchor, due in zip(series[:4], days, strict=False):
        near = [min(abs(day - due), 30 - abs(day - due)) <= slack for day in days]
        met = [each for each, close in zip(series, near, strict=True) if close and not each.listed]
        if len(met) >= 0.75 * len(series):
            months = 1 + sum(later.time - earlier.time >= 15 * DAY for earlier, later in pairwise(met))
            sizeable = sum(each.amount / each.usual for each in met) >= 1.5 * len(met)
            alike = all(abs(each.amount - anchor.amount) <= 0.1 * anchor.amount for each in met)
            if months >= params["min_repeats"] and (sizeable or alike):
                yield met


def abnormal_hour(series, params):
    met = [each for each in series if each.time % DAY // HOUR in params["quiet_hours"] and not each.nightly]
    if len(met) >= params["min_repeats"] and 3 * len(met) >= 2 * len(series):
        yield met


def abnormal_frequency(series, params):
    count = len(series)
    for first in range(count - 3):
        met = series[first : first + 4]
        gap = met[3].time - met[0].time
        chance = count * (count * (gap + params["resolution"]) / params["span"]) ** 3 / 6
        rare = gap < DAY and chance <= params["burst_chance"]
        if rare and sum(each.amount for each in met) >= 8 * params["typical_amount"]:
            yield met


def equal_amounts(series, params):
    for first in range(len(series) - params["min_repeats"] + 1):
        met = series[first : first + params["min_repeats"]]
        room = params["equal_tolerance"] * met[0].amount
        if all(abs(each.amount - met[0].amount) <= room and not each.listed for each in met):
            yield met
