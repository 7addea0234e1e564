"""How long a case's steps took, and how long it waited between them."""

from collections.abc import Iterator, Sequence

from ringwatch.domain.events import Step


def durations(steps: Sequence[Step]) -> Iterator[tuple[int, int]]:
    """The position and the duration of each step that has one."""
    for position, (_, start, end, _) in enumerate(steps):
        if start is not None and end is not None:
            yield position, end - start


def waits(steps: Sequence[Step]) -> Iterator[tuple[int, int]]:
    """The position of each timed step that follows a timed step, and the time between the two."""
    ended = None
    for position, (_, start, end, _) in enumerate(steps):
        began = end if start is None else start
        if ended is not None and began is not None:
            yield position, max(began - ended, 0)
        ended = end
