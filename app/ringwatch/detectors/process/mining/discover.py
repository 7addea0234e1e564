"""From a log to a whole procedure."""

from collections import Counter
from collections.abc import Sequence

from ringwatch.detectors.process.mining.structure import mine_net
from ringwatch.detectors.process.mining.times import mine_times
from ringwatch.detectors.process.procedure import Procedure
from ringwatch.detectors.process.standards import NOISE, Standards
from ringwatch.domain.errors import InvalidInputError, UsageError
from ringwatch.domain.events import Case

MOST_NOISE = 0.25


def discover(cases: Sequence[Case], noise: float = NOISE, given: Procedure | None = None) -> Procedure:
    """With a procedure given, only its durations and gaps are learned."""
    if not 0 <= noise <= MOST_NOISE:
        raise UsageError(f"the noise is a share from 0 to {MOST_NOISE}, and {noise} is not")
    cases = [case for case in cases if not case.damaged]
    if given is None:
        variants = Counter(case.variant for case in cases if case.finished and case.steps)
        if not variants:
            raise InvalidInputError("there is no whole, finished case to discover a procedure from")
        given = Procedure(mine_net(variants, noise), Standards())
    durations, gaps = mine_times(cases, given.net.activities)
    return Procedure(given.net, given.standards.model_copy(update={"durations": durations, "gaps": gaps}))
