"""A Petri net, and its token game."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

Marking = tuple[tuple[int, int], ...]
"""Pairs of a place and its tokens, sorted, without the empty places."""

MOST_PROBED = 5_000


@dataclass(frozen=True)
class Transition:
    label: str | None
    """The activity; a silent transition has none."""
    takes: Marking
    gives: Marking


@dataclass(frozen=True)
class Net:
    places: int
    """How many there are. A place is its number."""
    transitions: tuple[Transition, ...]
    initial: Marking
    finals: tuple[Marking, ...]
    """With none, a case may end once all its tokens lie in places that nothing takes from."""

    @cached_property
    def activities(self) -> frozenset[str]:
        return frozenset(each.label for each in self.transitions if each.label is not None)

    @cached_property
    def consumers(self) -> list[list[int]]:
        return self._by_place([each.takes for each in self.transitions])

    @cached_property
    def producers(self) -> list[list[int]]:
        return self._by_place([each.gives for each in self.transitions])

    def _by_place(self, arcs: list[Marking]) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in range(self.places)]
        for number, ends in enumerate(arcs):
            for place, _ in ends:
                found[place].append(number)
        return found


def marking(tokens: Mapping[int, int]) -> Marking:
    return tuple(sorted([pair for pair in tokens.items() if pair[1]]))


def fire(tokens: Mapping[int, int], transition: Transition) -> Marking:
    after = dict(tokens)
    for place, count in transition.takes:
        after[place] -= count
    for place, count in transition.gives:
        after[place] = after.get(place, 0) + count
    return marking(after)


def lacking(tokens: Mapping[int, int], transition: Transition) -> int | None:
    """A place that keeps the transition from firing."""
    for place, count in transition.takes:
        if tokens.get(place, 0) < count:
            return place
    return None


def grows_without_bound(net: Net) -> bool:
    """Whether some run leads from a marking to a larger one, and so can be repeated for ever.

    The search is limited. Growth that lies beyond it does no harm: an alignment is still exact or past its budget.
    """
    if all(_size(each.gives) <= _size(each.takes) for each in net.transitions):
        return False
    if any(each.gives and not each.takes for each in net.transitions):
        return True
    parents: dict[Marking, Marking | None] = {net.initial: None}
    queue = deque([net.initial])
    while queue and len(parents) < MOST_PROBED:
        current = queue.popleft()
        tokens = dict(current)
        for number in {number for place in tokens for number in net.consumers[place]}:
            transition = net.transitions[number]
            if lacking(tokens, transition) is None and (after := fire(tokens, transition)) not in parents:
                parents[after] = current
                if _covers_an_ancestor(after, parents):
                    return True
                queue.append(after)
    return False


def _covers_an_ancestor(reached: Marking, parents: Mapping[Marking, Marking | None]) -> bool:
    tokens, ancestor = dict(reached), parents[reached]
    while ancestor is not None:
        if all(tokens.get(place, 0) >= count for place, count in ancestor):
            return True
        ancestor = parents[ancestor]
    return False


def _size(tokens: Marking) -> int:
    return sum(count for _, count in tokens)
