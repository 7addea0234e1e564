"""Where to draw a net's places and transitions: in columns, from the start of the process to its end."""

from collections import defaultdict

from ringwatch.detectors.process.net import Net

Spot = tuple[int, int]
"""Column and row."""


def lay_out(net: Net) -> tuple[list[Spot], list[Spot]]:
    """The spots of the places, and of the transitions."""
    onward = [[net.places + number for number in numbers] for numbers in net.consumers]
    onward += [[place for place, _ in each.gives] for each in net.transitions]
    order = _topological(onward, [place for place, _ in net.initial])
    rank = {node: index for index, node in enumerate(order)}
    columns, parents = [0] * len(onward), defaultdict(list)
    for node in order:
        for child in onward[node]:
            if rank[child] > rank[node]:
                columns[child] = max(columns[child], columns[node] + 1)
                parents[child].append(node)
    rows, taken = [0] * len(onward), set()
    for node in sorted(order, key=lambda node: (columns[node], min(parents[node], default=0), node)):
        row = min((rows[parent] for parent in parents[node]), default=0)
        while (columns[node], row) in taken:
            row += 1
        rows[node] = row
        taken.add((columns[node], row))
        # An arc that spans columns keeps its row free, so that it passes through nothing.
        furthest = max((columns[child] for child in onward[node]), default=0)
        if furthest > columns[node] + 1 and node >= net.places:
            taken.update((column, row) for column in range(columns[node] + 1, furthest))
    spots = list(zip(columns, rows, strict=True))
    return spots[: net.places], spots[net.places :]


def _topological(onward: list[list[int]], roots: list[int]) -> list[int]:
    """Reverse postorder, in which only the arcs that close a loop point backwards."""
    seen, finished = set(), []
    for root in [*roots, *range(len(onward))]:
        stack = [] if root in seen else [(root, iter(onward[root]))]
        seen.add(root)
        while stack:
            child = next((each for each in stack[-1][1] if each not in seen), None)
            if child is None:
                finished.append(stack.pop()[0])
            else:
                seen.add(child)
                stack.append((child, iter(onward[child])))
    return finished[::-1]
