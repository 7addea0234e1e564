"""Which payments a run of a detector is about."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Period:
    """Payments dated in an inclusive range. With neither end, all of history."""

    start: int | None = None
    end: int | None = None


@dataclass(frozen=True)
class Arrived:
    """Payments stored after this arrival number, whatever their dates."""

    after: int


@dataclass(frozen=True)
class JustStored:
    """These payments, to be screened within a budget."""

    ids: tuple[str, ...]
    start: int
    end: int
    seconds: float


Scope = Period | Arrived | JustStored
