"""Places a drawing's customers on a circle, with a bowed arrow for each link. Points are complex numbers."""

import cmath
import math
from dataclasses import dataclass

from ringwatch.alerts.evidence.pack import Drawing
from ringwatch.alerts.neighbourhood import Link

MOST_CUSTOMERS = 40
MOST_LABELLED_LINKS = 12
WIDTH = 760
DOT = 9


@dataclass(frozen=True)
class Spot:
    name: str
    at: complex
    label_at: complex
    anchor: str


@dataclass(frozen=True)
class Arrow:
    path: str
    label: str
    label_at: complex


@dataclass(frozen=True)
class Layout:
    view_box: str
    spots: list[Spot]
    arrows: list[Arrow]
    left_out: int


def lay_out(drawing: Drawing) -> Layout:
    shown = drawing.customers[:MOST_CUSTOMERS]
    radius = min(110 + 10 * len(shown), 240) if len(shown) > 1 else 0
    # Half a step off the top, so that two customers lie side by side and many labels do not meet there.
    turns = [cmath.rect(1, 2 * math.pi * (place - 0.5) / len(shown) - math.pi / 2) for place in range(len(shown))]
    spots = {name: _spot(name, turn, radius) for name, turn in zip(shown, turns, strict=True)}
    links = [link for link in drawing.links if link.sender in spots and link.receiver in spots]
    arrows = [
        _arrow(
            spots[link.sender].at, spots[link.receiver].at, _label(link) if len(links) <= MOST_LABELLED_LINKS else ""
        )
        for link in links
    ]
    heights = [spot.at.imag for spot in spots.values()] or [0.0]
    top, bottom = min(heights) - 60, max(heights) + 60
    view_box = f"{-WIDTH // 2} {top:.0f} {WIDTH} {bottom - top:.0f}"
    return Layout(view_box, list(spots.values()), arrows, len(drawing.customers) - len(shown))


def _spot(name: str, turn: complex, radius: float) -> Spot:
    anchor = "middle" if abs(turn.real) < 0.01 else "start" if turn.real > 0 else "end"
    return Spot(name, turn * radius, turn * (radius + DOT + 9), anchor)


def _arrow(start: complex, end: complex, label: str) -> Arrow:
    if start == end:
        inward = -start / abs(start) if start else 1j
        points = [start + inward * offset for offset in (DOT + 3j, 55 + 30j, 55 - 30j, DOT + 3 - 5j)]
        return Arrow("M {} C {} {} {}".format(*map(_xy, points)), label, start + inward * 52)
    # Always bowed to the same side, so that the way back does not lie on the way there.
    bend = (start + end) / 2 - (end - start) * 0.16j
    first, last = (point + (bend - point) / abs(bend - point) * (DOT + 3) for point in (start, end))
    return Arrow(f"M {_xy(first)} Q {_xy(bend)} {_xy(last)}", label, (first + 2 * bend + last) / 4)


def _label(link: Link) -> str:
    sums = " + ".join(f"{total.amount} {total.currency or ''}".strip() for total in link.totals)
    return sums if link.payments == 1 else f"{sums} in {link.payments:,}"


def _xy(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"
