"""How long work tells its caller where it is."""

from collections.abc import Callable

Progress = Callable[[str, int, int | None], None]
"""Takes the present step, the rows that it has done, and their total where that is known."""


def silent(step: str, done: int, total: int | None) -> None:
    """For callers that show nothing."""
