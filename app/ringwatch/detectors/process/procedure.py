"""The standard operating procedure: a net and its standards. One PNML file holds both."""

from dataclasses import dataclass
from typing import Self

from ringwatch.detectors.process import pnml
from ringwatch.detectors.process.net import Net
from ringwatch.detectors.process.standards import Standards
from ringwatch.domain.errors import InvalidInputError


@dataclass(frozen=True)
class Procedure:
    net: Net
    standards: Standards

    def __post_init__(self) -> None:
        # A misspelt activity would otherwise switch its check off unseen.
        named: set[str | None] = {each.activity for each in self.standards.durations}
        named.update(name for gap in self.standards.gaps for name in (gap.after, gap.before))
        if unknown := sorted(filter(None, named - self.net.activities)):
            raise InvalidInputError(f"the standards name {unknown[0]!r}, which is no activity of the net")

    @classmethod
    def read(cls, source: bytes | str) -> Self:
        net, beside = pnml.read(source)
        return cls(net, Standards.read(beside) if beside and beside.strip() else Standards())

    def write(self) -> str:
        return pnml.write(self.net, self.standards.write())
