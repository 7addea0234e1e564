"""What an expansion is asked, and what it answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel, Field

from ringwatch.graph.client import Graph

Mode = Literal["closeness", "downstream", "upstream"]


@dataclass(frozen=True)
class Question:
    graph: Graph
    cypher: Callable[[str], str]
    """The text of one of the template's files."""
    seeds: list[str]
    params: Mapping[str, Any]
    start: int
    end: int
    limit: int
    timeout: float


class Reached(BaseModel):
    customer: str
    score: float = Field(description="Closeness against the closest, or about what share of a seed's money got here.")
    hops: int
    path: list[str] = Field(description="Customers, from a seed to this one.")
    transactions: list[str] = Field(description="One payment for each hop of the path.")


class Expansion(BaseModel):
    items: list[Reached]
    next: None = None
    total: int = Field(description="How many were found; `items` holds the first `limit`.")
    goes_further: bool = Field(default=False, description="A trace had more to follow when it reached `max_hops`.")
    unknown_seeds: list[str] = []
    cut_short: str | None = Field(default=None, description="Why the search ended early. The items are then a part.")
