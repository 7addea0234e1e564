"""Who belongs together: Louvain on the ties that do not run through a hub. A partition is a number per customer."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import polars as pl

from ringwatch.detectors.syndicates.network import Flags, Floats, Integers, Network, columns, ratio, totals
from ringwatch.detectors.syndicates.projections import Workspace

# Below this many counterparties nobody is a hub, however small the network.
FEWEST_OF_A_HUB = 20
# A shop or a payroll deals both ways with fewer than this share of its counterparties.
MUTUAL_SHARE = 0.25
# The share of Louvain's modularity that may be spent on setting tight groups apart.
MODULARITY_BUDGET = 0.02
# Payments per member that set a group apart. A mere tree of acquaintances, each paying the other once, has fewer.
LEAST_DENSITY = 3
# A tight group gives way to a core that is this much denser, unless it is all but cut off from everyone else.
DENSER = 1.25
CUT_OFF = 0.9


@dataclass(frozen=True)
class Bonds:
    """The ties that communities are made of, weighted by their number of payments."""

    hubs: Flags
    ties: pl.DataFrame

    @classmethod
    def of(cls, network: Network, params: Mapping[str, Any]) -> Self:
        one, other, mutual = columns(network.ties, "one", "other", "mutual")
        degree = network.counterparties
        one_way = totals(one, mutual, network.size) + totals(other, mutual, network.size) < MUTUAL_SHARE * degree
        everywhere = degree >= max(params["hub_share"] * network.size, FEWEST_OF_A_HUB)
        hubs = everywhere | (one_way & (degree >= params["hub_degree"]))
        return cls(hubs, network.ties.filter(~(hubs[one] | hubs[other])))

    def weights(self, partition: Integers) -> tuple[Floats, Floats]:
        """Per community, its members' payments with each other, and with anyone. Each end of a tie counts."""
        one, other, payments = columns(self.ties, "one", "other", "payments")
        count, first, second = int(partition.max()) + 1, partition[one], partition[other]
        inside = 2 * totals(first, payments * (first == second), count)
        return inside, totals(first, payments, count) + totals(second, payments, count)

    def cohesion(self, partition: Integers) -> Floats:
        return ratio(*self.weights(partition))

    def modularity(self, partition: Integers) -> Floats:
        """Each community's part of it."""
        inside, all_ = self.weights(partition)
        return ratio(inside, all_.sum()) - ratio(all_, all_.sum()) ** 2


def louvain(space: Workspace, bonds: Bonds, params: Mapping[str, Any]) -> Integers:
    if bonds.ties.is_empty():
        return np.arange(space.network.size)
    gds, ties = space.gds, space.undirected("bonds", bonds.ties)
    config = {"relationship_weight_property": "weight", "concurrency": 1}
    passes = space.in_order(
        gds.louvain.stream(ties, include_intermediate_communities=True, **config), "intermediateCommunityIds"
    )
    # Louvain moves whole groups after its first pass. One more round for single customers mends what that got wrong.
    gds.louvain.mutate(ties, "louvain", **config)
    mended = numbered(
        space.in_order(gds.modularity_optimization.stream(ties, seed_property="louvain", **config), "communityId")
    )
    groups, tight = _tight_groups([numbered(level) for level in passes.T], bonds, params)
    return numbered(np.where(tight, groups + len(mended), mended))


def numbered(labels: Integers) -> Integers:
    """The same partition, numbered from 0 without gaps."""
    return np.unique(labels, return_inverse=True)[1].astype(np.int64)


def is_tight(sizes: Integers, cohesion: Floats, params: Mapping[str, Any]) -> Flags:
    tight: Flags = (
        (sizes >= params["min_size"]) & (sizes <= params["tight_size"]) & (cohesion >= params["tight_cohesion"])
    )
    return tight


def _tight_groups(levels: list[Integers], bonds: Bonds, params: Mapping[str, Any]) -> tuple[Integers, Flags]:
    """In a large network, Louvain's last passes sink a ring of ten in a community of thousands.

    Gives the partition with those merges undone, and who is in a tight group.
    """
    partition, settled = levels[-1], np.zeros(len(levels[-1]), bool)
    budget = MODULARITY_BUDGET * bonds.modularity(partition).sum()
    densities = [_density_if_tight(groups, bonds, params) for groups in levels]
    for groups, density in zip(reversed(levels), reversed(densities), strict=True):
        cohesion, core = bonds.cohesion(groups), np.zeros(len(density))
        np.maximum.at(core, groups, densities[0][levels[0]])
        wanted = (density >= LEAST_DENSITY) & ((core < DENSER * density) | (cohesion >= CUT_OFF))
        wanted[groups[settled]] = False
        cost = _cost_of_parting(groups, partition, bonds)
        cheapest_first = np.flatnonzero(wanted)[np.argsort((cost / np.maximum(density, 1))[wanted], kind="stable")]
        apart = cheapest_first[np.cumsum(cost[cheapest_first]) <= max(budget, 0)]
        budget -= cost[apart].sum()
        settled |= (moved := np.isin(groups, apart))
        partition = numbered(np.where(moved, groups + partition.max() + 1, partition))
    return partition, settled


def _density_if_tight(groups: Integers, bonds: Bonds, params: Mapping[str, Any]) -> Floats:
    (inside, all_), sizes = bonds.weights(groups), np.bincount(groups)
    return ratio(inside / 2, sizes) * is_tight(sizes, ratio(inside, all_), params)


def _cost_of_parting(groups: Integers, partition: Integers, bonds: Bonds) -> Floats:
    """The modularity that is lost when a group leaves its community."""
    one, other, payments = columns(bonds.ties, "one", "other", "payments")
    all_ = bonds.weights(groups)[1]
    parent = np.empty(len(all_), np.int64)
    parent[groups] = partition
    cut = payments * ((partition[one] == partition[other]) & (groups[one] != groups[other]))
    lost = totals(groups[one], cut, len(all_)) + totals(groups[other], cut, len(all_))
    rest = bonds.weights(partition)[1][parent] - all_
    cost: Floats = np.maximum(2 * (lost - all_ * rest / all_.sum()) / all_.sum(), 0)
    return cost
