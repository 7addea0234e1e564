"""Short ways to write nets, cases and logs."""

import json
from collections import Counter

from ringwatch.detectors.process.check import Checker
from ringwatch.detectors.process.net import Net, Transition, marking
from ringwatch.detectors.process.procedure import Procedure
from ringwatch.detectors.process.standards import Standards
from ringwatch.domain.events import Case, Step


def net_of(*lines):
    """Each line is `PLACES ACTIVITY PLACES`, with a digit for each token and `-` for a silent transition.

    A case starts in place 0 and ends in place 9.
    """
    transitions = [
        Transition(None if label == "-" else label, *(marking(Counter(map(int, each))) for each in (takes, gives)))
        for takes, label, gives in map(str.split, lines)
    ]
    return Net(10, tuple(transitions), ((0, 1),), (((9, 1),),))


SHOP = net_of("0 view 1", "1 order 2", "2 verify 3", "3 approve 4", "4 pay 5", "4 cash 5", "5 ship 9")
WHOLE = "view order verify approve pay ship"


def procedure_of(net=SHOP, **standards):
    return Procedure(net, Standards.read(json.dumps(standards)))


def case_of(activities, finished=True):
    return Case("c", tuple(map(Step, activities.split())), finished)


def checked(activities, net=SHOP, finished=True):
    return Checker(procedure_of(net)).check(case_of(activities, finished))


def reasons(result):
    return [each.words for each in result.deviations]


def csv_of(cases):
    rows = (f"{case},{activity}\n" for case, activities in cases.items() for activity in activities.split())
    return "Case ID,Activity\n" + "".join(rows)


def lines(result):
    return {each["case"]: each for each in map(json.loads, result.stdout.splitlines())}
