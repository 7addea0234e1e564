"""Plants cash-out groups and their innocent look-alikes into card payments.

Every group draws its own size, number of cards, share of merchants per card, pace, amounts and mix of habits.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from ringwatch.domain.times import DAY
from ringwatch.synthetic.cashout_stage import Stage

MONTH = 30.44
HABITS = ("large", "periodic", "night", "burst", "equal", "cycling")


@dataclass(frozen=True)
class Case:
    shape: str
    merchants: frozenset[str]
    cards: frozenset[str]

    @property
    def fraud(self) -> bool:
        return self.shape == "cash_out_group"


@dataclass(frozen=True)
class Planting:
    payments: pl.DataFrame
    """The planted ones alone: `time`, `sender`, `receiver`, `amount` and `type`."""
    cases: tuple[Case, ...]


def plant(
    background: pl.DataFrame, seed: int, groups: int = 6, *, repayments: bool = False, look_alikes: bool = True
) -> Planting:
    """`background` has `time`, `sender`, `receiver` and `amount`. Balance cycling needs `repayments`."""
    stage = Stage(background, seed)
    cases: list[Case] = []
    for _ in range(groups):
        cases.append(_group(stage, sorted(cases[-1].cards) if cases else [], HABITS if repayments else HABITS[:-1]))
    for look_alike in _LOOK_ALIKES if look_alikes else ():
        # Once at merchants that have other trade, and once at merchants that have none.
        cases += [look_alike(stage, shops(stage.between(4, 8))) for shops in (stage.take_shops, stage.open_shops)]
    schema = {"time": pl.Int64, "sender": pl.String, "receiver": pl.String, "amount": pl.Float64, "type": pl.String}
    return Planting(pl.DataFrame(stage.rows, schema=schema, orient="row"), tuple(cases))


def _group(stage: Stage, others_cards: list[str], habits: tuple[str, ...]) -> Case:
    rng = stage.rng
    shops = stage.take_shops(stage.between(5, 20))
    count = int(np.exp(rng.uniform(np.log(max(15, 1.5 * len(shops))), np.log(100))))
    shared = stage.some(others_cards, int(count * rng.choice([0, 0, 0.1])))
    cards = list(dict.fromkeys([*shared, *stage.some(stage.cards, count - len(shared))]))
    share, pace = rng.uniform(0.2, 0.7), rng.uniform(0.2, 2.5)
    markup = rng.choice([1.0, rng.uniform(1.3, 2), rng.uniform(2, 5)])
    mix, loud = rng.dirichlet(np.ones(len(habits))), rng.uniform(0.4, 0.6)
    # Some merchants join late or leave early.
    third = stage.days // 3
    terms = [(0, stage.days), (third, stage.days), (0, 2 * third)]
    term = {shop: terms[rng.choice(3, p=[0.8, 0.1, 0.1])] for shop in shops}
    used: set[str] = set()
    for card in cards:
        own = stage.some(shops, min(max(2, rng.binomial(len(shops), share)), len(shops) - 1))
        visits = [(shop, int(rng.integers(*term[shop]))) for shop in own for _ in range(1 + rng.poisson(pace))]
        habit = habits[rng.choice(len(habits), p=mix)] if rng.random() < loud else "quiet"
        _cash_out(stage, card, visits, habit, markup)
        used.update(own)
    return Case("cash_out_group", frozenset(used), frozenset(cards))


def _cash_out(stage: Stage, card: str, visits: list[tuple[str, int]], habit: str, markup: float) -> None:
    rng = stage.rng
    due, fixed = stage.between(2, 26), stage.price * markup * rng.uniform(1, 4)
    sitting = 0
    if habit in ("periodic", "equal", "burst", "cycling"):
        visits = visits + visits[:1] * max(4 - len(visits), 0)
    for number, (shop, day) in enumerate(stage.some(visits, len(visits))):
        time, amount = stage.moment(day, night=habit == "night"), stage.ordinary(shop) * markup
        match habit:
            case "large":
                amount = stage.ordinary(shop) * rng.uniform(5, 15)
            case "periodic":
                month = number % max(round(stage.days / MONTH), 1)
                time, amount = stage.moment(due + round(month * MONTH) + stage.between(-1, 1)), amount * 1.5
            case "burst":
                sitting = time = stage.soon_after(sitting) if number % 5 else time
                amount *= 2
            case "equal":
                amount = fixed
            case "cycling":
                stage.pay(time - DAY, "issuer", card, amount * rng.uniform(1, 1.03), "repayment")
        stage.pay(time, card, shop, amount)


def _crowd(stage: Stage, shops: list[str]) -> list[tuple[str, str]]:
    """Cards that share these shops as closely as a group's cards share theirs."""
    share = stage.rng.uniform(0.3, 0.8)
    cards = stage.some(stage.cards, stage.between(30, 150))
    return [(card, shop) for card in cards for shop in shops if stage.rng.random() < share]


def _case(shape: str, ties: list[tuple[str, str]]) -> Case:
    return Case(shape, frozenset(shop for _, shop in ties), frozenset(card for card, _ in ties))


def _subscriptions(stage: Stage, shops: list[str]) -> Case:
    ties, one_price = _crowd(stage, shops), stage.rng.random() < 0.5
    prices = {shop: stage.price * stage.rng.uniform(0.3, 4) for shop in shops}
    for card, shop in ties:
        amount, due = prices[shop] * (1 if one_price else stage.rng.uniform(0.5, 2)), stage.between(0, 27)
        for day in np.arange(due, stage.days, MONTH):
            stage.pay(stage.moment(round(day)), card, shop, amount)
    return _case("subscriptions", ties)


def _trade(stage: Stage, ties: list[tuple[str, str]], pace: float, markup: float = 1, *, night: bool = False) -> None:
    for card, shop in ties:
        for _ in range(1 + stage.rng.poisson(pace)):
            time = stage.moment(stage.between(0, stage.days - 1), night=night and stage.rng.random() < 0.9)
            stage.pay(time, card, shop, stage.ordinary(shop) * markup)


def _dear_shops(stage: Stage, shops: list[str]) -> Case:
    # A circle of cards that pays many times what a shop's other customers do would be cash-out by definition.
    # So shops with an everyday trade sell their dear goods to strangers.
    crowds = [shops] if stage.is_new(shops[0]) else [[shop] for shop in shops]
    ties = [tie for crowd in crowds for tie in _crowd(stage, crowd)]
    _trade(stage, ties, 0.4, stage.rng.uniform(6, 25))
    return _case("dear_shops", ties)


def _night_trade(stage: Stage, shops: list[str]) -> Case:
    ties = _crowd(stage, shops)
    _trade(stage, ties, 1.5, night=True)
    return _case("night_trade", ties)


def _supermarkets(stage: Stage, shops: list[str]) -> Case:
    counts = [min(int(len(stage.cards) * stage.rng.uniform(0.2, 0.6)), 3000) for _ in range(2)]
    ties = [(card, shop) for shop, count in zip(shops, counts, strict=False) for card in stage.some(stage.cards, count)]
    _trade(stage, ties, 1.5)
    return _case("supermarkets", ties)


def _neighbours(stage: Stage, shops: list[str]) -> Case:
    ties = _crowd(stage, shops)
    _trade(stage, ties, stage.rng.uniform(0.2, 3))
    # Some customers go from door to door in one outing.
    for card in stage.some(sorted({card for card, _ in ties}), 25):
        time = stage.moment(stage.between(0, stage.days - 1))
        for shop in stage.some(shops, stage.between(2, 5)):
            time = stage.soon_after(time)
            stage.pay(time, card, shop, stage.ordinary(shop))
    return _case("neighbours", ties)


_LOOK_ALIKES: tuple[Callable[[Stage, list[str]], Case], ...] = (
    _subscriptions,
    _dear_shops,
    _night_trade,
    _supermarkets,
    _neighbours,
)
