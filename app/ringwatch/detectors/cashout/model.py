"""A cash-out group, as the API serves it and as its alert's evidence holds it."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True)


class Merchant(_Frozen):
    id: str
    cards: int = Field(description="How many of the group's cards paid it.")
    shared_turnover: str = Field(description="What they paid.")
    turnover: str = Field(description="What all cards paid.")


class Card(_Frozen):
    id: str
    rules: list[str] = Field(description="The seed rules that it meets inside the group. With none, it is no seed.")
    merchants: list[str]
    amount: str


class Portrait(_Frozen):
    """What the data does not give is null."""

    size: Literal["small", "medium", "large"]
    mode: str | None = Field(description="The rule that most seed cards meet.")
    modes: dict[str, int] = Field(description="Seed cards per rule.")
    channel: str | None = Field(description="The most frequent.")
    acquirer: str | None = Field(description="The most frequent.")
    acquirer_class: Literal["bank", "non_bank", "mixed"] | None


class Month(_Frozen):
    month: str = Field(description="In UTC, as 2025-03.")
    merchants: list[str]
    joined: list[str] = []
    left: list[str] = []
    cards: int
    payments: int
    shared_turnover: str


class Outline(_Frozen):
    id: str
    rank: str = Field(description="Closeness, then scale, among the groups of one sweep: AA first, CC last.")
    closeness: float
    scale: float
    currency: str | None
    shared_turnover: str = Field(description="What the group's cards paid its merchants.")
    turnover: str = Field(description="What all cards paid its merchants.")
    shared_cards: int
    seed_cards: int
    portrait: Portrait
    merchants: list[Merchant]


class Group(Outline):
    cards: list[Card]
    history: list[Month]

    @property
    def score(self) -> float:
        return round(0.5 + (self.closeness + self.scale) / 4, 4)
