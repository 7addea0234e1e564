"""Customers and communities, as users see them."""

from datetime import datetime
from typing import Any, Literal, get_args

from pydantic import BaseModel, Field

Level = Literal["high", "medium", "low"]
Measure = Literal[
    "score",
    "in_degree",
    "out_degree",
    "weighted_degree",
    "betweenness",
    "eigenvector",
    "closeness",
    "harmonic_closeness",
    "eccentricity",
    "pagerank",
    "clustering",
]
CustomerSort = Literal[Measure, "adjusted_score", "model_score"]
CommunitySort = Literal["risk", "size", "cohesion"]

MEASURES: tuple[Measure, ...] = get_args(Measure)


class Reason(BaseModel):
    feature: str
    value: float | None = Field(description="Null for `neighbourhood`, which is the embedding as a whole.")
    effect: float = Field(description="What it adds to the log-odds of fraud.")


class MeasuredCustomer(BaseModel):
    id: str
    community: str
    level: Level | None = Field(description="The community's. Null for a customer who is alone in theirs.")
    score: float = Field(description="The syndicate score, from 0 to 1.")
    adjusted_score: float = Field(description="The score, raised for pattern hits and a confirmed case.")
    in_degree: int
    out_degree: int
    weighted_degree: float
    betweenness: float
    eigenvector: float
    closeness: float
    harmonic_closeness: float
    eccentricity: int
    pagerank: float
    clustering: float
    sampled: list[str] = Field(description="The measures that are estimates from a sample.")
    hub: bool
    pattern_hits: int
    confirmed: bool
    model_score: float | None = None
    model_reasons: list[Reason] = []


class Amounts(BaseModel):
    currency: str | None
    payments: int
    min: str
    median: str
    mean: str
    max: str


class Profile(BaseModel):
    """`payments`, `amounts` and `types` are of the payments between members."""

    medians: dict[str, float]
    payments: int
    amounts: list[Amounts]
    types: dict[str, int]


class Organiser(BaseModel):
    customer: str
    why: list[str]


class Signs(BaseModel):
    """How many members each kind of evidence points at."""

    pattern_hits: int
    confirmed: int
    model: int
    any: int


class Community(BaseModel):
    id: str
    size: int
    risk: float = Field(description="The mean of the members' adjusted scores.")
    level: Level = Field(description="The rank of `risk` among all communities, by thirds. It is no evidence.")
    cohesion: float = Field(description="The share of the members' payments, hubs aside, that stay among them.")
    modularity: float = Field(description="This community's part of the whole network's modularity.")
    signs: Signs
    organisers: list[Organiser]
    profile: Profile
    joined: list[str] = Field(description="Who came when the membership last changed.")
    left: list[str] = Field(description="Who went when the membership last changed.")
    alert: str | None = None


class Analysis(BaseModel):
    """The run that the stored measures and communities come from."""

    finished: datetime
    start: datetime | None = Field(serialization_alias="from")
    end: datetime | None = Field(serialization_alias="to")
    params: dict[str, Any]
    customers: int
    links: int
    payments: int
    hubs: int
    communities: int = Field(description="Those with more than one member.")
    modularity: float
    exact: bool
    sampled: list[str]
    model: int | None


class Link(BaseModel):
    sender: str
    receiver: str
    payments: int
    amount: float = Field(description="Their sum at face value.")


class Map(BaseModel):
    customers: list[MeasuredCustomer]
    links: list[Link]
    left_out: int = Field(description="Members past the limit. Those with the highest adjusted scores are kept.")
