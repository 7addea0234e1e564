"""From scores and evidence to the risk of communities, and to which of them deserve an alert."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ringwatch.detectors.syndicates.communities import is_tight
from ringwatch.detectors.syndicates.evidence import Evidence
from ringwatch.detectors.syndicates.network import Flags, Floats, Integers, columns, ratio, totals
from ringwatch.detectors.syndicates.results import Level
from ringwatch.detectors.syndicates.structure import Structure

# A loose community must stand out by this factor from everyone outside it.
LIFT = 2


@dataclass(frozen=True)
class Risk:
    adjusted: Floats
    """Per customer. The other fields are per community."""
    mean: Floats
    levels: list[Level | None]
    signs: dict[str, Integers]
    suspect: Flags


def assess(structure: Structure, evidence: Evidence, predicted: Flags, params: Mapping[str, Any]) -> Risk:
    sizes, hits = structure.sizes, evidence.hit_counts

    def count(flags: Flags) -> Integers:
        return np.bincount(structure.partition[flags], minlength=len(sizes))

    # Each sign closes a share of the distance to 1.
    remaining = (1 - params["hit_weight"]) ** hits * (1 - params["confirmed_weight"] * evidence.confirmed)
    score = structure.measures["score"]
    adjusted = score + (1 - score) * (1 - remaining)
    mean = totals(structure.partition, adjusted, len(sizes)) / sizes

    known = (hits > 0) | evidence.confirmed
    flagged = count(known | predicted)
    share, elsewhere = flagged / sizes, ratio(flagged.sum() - flagged, sizes.sum() - sizes)
    widespread = (flagged > 0) & (share >= params["min_share"])
    tight = is_tight(sizes, structure.cohesion, params)
    suspect = np.where(tight, (count(known) > 0) | widespread, widespread & (share >= LIFT * elsewhere))
    suspect &= (count(evidence.confirmed | predicted) > 0) | _goes_beyond_its_hits(structure, evidence)
    signs = {"pattern_hits": count(hits > 0), "confirmed": count(evidence.confirmed), "model": count(predicted)}
    return Risk(
        adjusted, mean, levels(mean, sizes > 1), signs | {"any": flagged}, suspect & (sizes >= params["min_size"])
    )


def _goes_beyond_its_hits(structure: Structure, evidence: Evidence) -> Flags:
    """Where each alert already names the whole community, another would only repeat them."""
    hits = evidence.standing.with_columns(community=structure.partition[evidence.standing["customer"].to_numpy()])
    community, named = columns(hits.group_by("community", "alert").len(), "community", "len")
    return np.isin(np.arange(len(structure.sizes)), community[named < structure.sizes[community]])


def levels(risks: Floats, ranked: Flags) -> list[Level | None]:
    low, high = np.percentile(risks[ranked], [33, 67]) if ranked.any() else (0, 0)
    return [
        None if not counts else "high" if risk >= high else "medium" if risk > low else "low"
        for risk, counts in zip(risks.tolist(), ranked.tolist(), strict=True)
    ]
