"""The `process_deviation` detector."""

import json
from collections import Counter
from collections.abc import Iterator

from ringwatch.access import audit
from ringwatch.detectors.base import Detector, Search
from ringwatch.detectors.process import orders, versions
from ringwatch.detectors.process.check import Checker, Result
from ringwatch.detectors.process.orders import Order
from ringwatch.detectors.process.report import report, summary
from ringwatch.domain.errors import InvalidInputError
from ringwatch.domain.finding import Finding
from ringwatch.domain.scope import Period
from ringwatch.graph.client import Graph

FEWEST_TO_DISCOVER = 20


class Engine(Detector):
    def inputs(self, graph: Graph) -> str:
        """Orders are first joined to the payments that came after them, since that too changes the findings."""
        if not graph.read("process/processes"):
            return ""
        orders.link_payments(graph)
        return json.dumps(graph.read("process/processes"), sort_keys=True)

    def find(self, search: Search) -> Iterator[Finding]:
        processes = [row["name"] for row in search.graph.read("process/processes")]
        search.coverage.searched.update(orders=0, procedures={})
        if not processes:
            search.coverage.searched["note"] = "no events are stored"
        elif isinstance(search.scope, Period):
            for process in processes:
                if found := self._procedure(search, process):
                    search.coverage.searched["procedures"][process] = found.version
                    yield from self._find_in(search, search.scope, process, found)

    def _procedure(self, search: Search, process: str) -> versions.InForce | None:
        """A process without a procedure gets one from its own orders."""
        if found := versions.find(search.graph, process):
            return found
        from ringwatch.detectors.process.mining.discover import discover

        search.progress(f"discovering the procedure of {process}", None)
        cases = list(orders.cases(search.graph, process))
        try:
            if sum(case.finished for case in cases) < FEWEST_TO_DISCOVER:
                raise InvalidInputError(f"discovering one takes {FEWEST_TO_DISCOVER} finished orders")
            procedure = discover(cases)
        except InvalidInputError as error:
            if cases:
                search.coverage.cut(f"no procedure is active, and {error}: publish one", process=process)
            return None
        if search.trial:
            return versions.InForce(0, Checker(procedure))
        versions.publish(search.graph, process, procedure, "discovered", audit.SYSTEM)
        return versions.get(search.graph, process)

    def _find_in(self, search: Search, period: Period, process: str, found: versions.InForce) -> Iterator[Finding]:
        coverage, threshold = search.coverage, search.params["threshold"]
        if threshold is None:
            threshold = found.checker.procedure.standards.threshold
        undecided: Counter[str] = Counter()
        try:
            for page in orders.pages(search.graph, process, self.template.text(self.version), search.timeout):
                search.progress(f"checking the orders of {process}", None)
                changes = []
                for order in (each for each in page if _within(search, period, each)):
                    result = found.checker.check(order.case)
                    coverage.searched["orders"] += 1
                    if result.score is None:
                        undecided[result.undecided or ""] += 1
                        continue
                    coverage.skip("orders checked for their order of steps alone", result.checks == ("order",))
                    flagged = result.score > threshold
                    # An order that no longer strays is reported too, so that its alert does not go on saying it does.
                    if flagged or (order.flagged is not None and not search.trial):
                        yield _finding(process, found.version, result, flagged)
                    if flagged != bool(order.flagged):
                        changes.append({"id": order.trace.id, "flagged": flagged})
                if changes and not search.trial:
                    search.graph.write("process/flag", process=process, changes=changes)
        finally:
            for reason, count in undecided.items():
                coverage.cut(f"not decided: {reason}", process=process, orders=count)


def _within(search: Search, period: Period, order: Order) -> bool:
    if period == Period():
        return True
    if order.first is None or order.last is None:
        search.coverage.skip("orders without times, which lie in no range")
        return False
    return (period.start is None or order.last >= period.start) and (period.end is None or order.first <= period.end)


def _finding(process: str, version: int, result: Result, flagged: bool) -> Finding:
    case = result.case
    return Finding(
        customers=(case.customer,) if case.customer else (),
        transactions=(case.payment,) if case.payment else (),
        score=result.score or 0.0,
        summary=summary(result),
        evidence=report(process, version, result).model_dump(mode="json") | {"fraud": flagged},
        key=f"{process}/{case.id}",
    )
