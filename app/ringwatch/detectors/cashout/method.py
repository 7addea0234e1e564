"""From the payments that meet a seed rule to groups of merchants."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
import polars as pl

from ringwatch.detectors.base import Search
from ringwatch.detectors.cashout import clusters, membership, network, spread, verdict
from ringwatch.detectors.cashout.arrays import Flags, Places
from ringwatch.detectors.cashout.membership import Block, Membership
from ringwatch.detectors.cashout.rules import Rules
from ringwatch.detectors.cashout.ties import MOST_MERCHANTS, Chance, Ties

TRIES = 3
SAME = 0.5
"""Two blocks are one when more than this share of the smaller one's merchants are in the other."""


@dataclass(frozen=True)
class Found:
    block: Block
    payments: pl.DataFrame
    """Of the block's cards at its merchants."""
    hits: pl.DataFrame
    """Those of them that meet a rule, as `Rules.hits` gives them."""


class Method:
    def __init__(self, search: Search, rules: Rules, hits: pl.DataFrame, embed: str) -> None:
        self._search, self._rules, self._hits, self._embed = search, rules, hits, embed
        market = rules.market
        self._seeds: Flags = np.isin(np.arange(len(market.cards)), hits["card"].to_numpy())
        self._suspicious = self._seeds
        if search.params["spread"]:
            self._suspicious = spread.suspicious_cards(market.payments, self._seeds)
        self._ties = Ties.of(market.payments, hits, (len(market.cards), len(market.merchants)))
        hubs = int((np.diff(self._ties.by_card.indptr) == 0).sum())
        search.coverage.skip(f"accounts that pay over {MOST_MERCHANTS:,} merchants", hubs)
        self._payments = verdict.Payments(market.payments, hits)
        self.counts: dict[str, float | None] = {"suspicious_cards": int(self._suspicious.sum())}
        """For the coverage."""

    def clusters(self) -> list[Found]:
        """The paper's way: each cluster is a group."""
        found = []
        for merchants in self._cluster(network.by_turnover(self._ties, self._suspicious)):
            shared = self._ties.by_merchant[merchants].sum(axis=0) >= 2
            block = Block(merchants, np.flatnonzero(shared & self._suspicious))
            if merchants.size >= self._search.params["min_merchants"] and block.cards.size:
                inside = self._payments.inside(block)
                found.append(Found(block, inside, self._hits.filter(pl.col("row").is_in(inside["row"].implode()))))
        return found

    def tested_clusters(self) -> list[Found]:
        """Each cluster is completed, and is a group if enough of its cards meet the rules inside it."""
        chance = Chance(self._ties)
        links = network.by_surprise(self._ties, chance, self._suspicious)
        members = Membership(self._ties, chance, self._seeds | self._search.params["spread"])
        # DBSCAN leaves a sparse group as noise, so a link that no block explains is a start too.
        starts = [*self._cluster(links), *links.select("source", "target").to_numpy()]
        self._search.progress("testing clusters", None)
        tested = [self._test(block, members) for block in self._blocks(starts, members)]
        self.counts["tested"] = len(tested)
        groups: list[Found] = []
        for found in sorted(filter(None, tested), key=lambda each: -each.block.merchants.size):
            if all(np.isin(found.block.merchants, other.block.merchants).mean() <= SAME for other in groups):
                groups.append(found)
        return groups

    def _cluster(self, links: pl.DataFrame) -> list[Places]:
        self._search.progress("embedding merchants", None)
        found, radius = clusters.clusters(self._search, self._embed, links)
        self.counts |= {"links": links.height, "radius": radius, "clusters": len(found)}
        return found

    def _blocks(self, starts: list[Places], members: Membership) -> Iterator[Block]:
        known: dict[int, set[int]] = defaultdict(set)
        numbers = count()
        for start in starts:
            if _inside_one(known, start):
                continue
            for whole in _settled(start, members):
                if _inside_one(known, whole.merchants):
                    continue
                number = next(numbers)
                for merchant in whole.merchants:
                    known[merchant].add(number)
                parts = membership.parts(self._ties, whole)
                settled = (members.settle(part, within=part) for part in parts)
                yield from [whole] if len(parts) == 1 else filter(None, settled)

    def _test(self, block: Block, members: Membership) -> Found | None:
        params = self._search.params
        if block.merchants.size < params["min_merchants"] or block.cards.size < verdict.FEWEST_SEEDS:
            return None
        inside = self._payments.inside(block)
        honest = verdict.plain_traders(inside, self._rules.norms.quiet_hours)
        if not honest.size:
            # With the cards' honest shopping out of view, the rules also see habits that span several merchants.
            hits = self._rules.hits(inside)
            loud = verdict.standing_out(self._payments, block, hits)
            if loud.size < verdict.FEWEST_SEEDS:
                return None
            honest = verdict.bystanders(inside, loud)
            if not honest.size:
                return Found(block, inside, hits) if loud.size >= params["min_seed_share"] * block.cards.size else None
        rest = np.setdiff1d(block.merchants, honest)
        smaller = members.settle(rest, within=rest)
        return self._test(smaller, members) if smaller else None


def _settled(start: Places, members: Membership) -> Iterator[Block]:
    """A denser crowd with cards in common can draw a start away to itself. It is then tried without that crowd."""
    barred = start[:0]
    for _ in range(TRIES):
        if (block := members.settle(start, barred=barred)) is None:
            return
        yield block
        if np.isin(start, block.merchants).any():
            return
        barred = np.union1d(barred, block.merchants)


def _inside_one(known: dict[int, set[int]], merchants: Places) -> bool:
    return bool(set.intersection(*(known[merchant] for merchant in merchants)))
