"""Trained models. They live in Neo4j, numbered, so that every worker scores with the same one."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from ringwatch.detectors.syndicates.learning.embeddings import Kind
from ringwatch.domain.errors import NotFoundError
from ringwatch.graph.client import Graph, Row, Tx


class Result(BaseModel):
    method: str
    average_precision: float
    precision: float
    recall: float
    f1: float


class Evaluation(BaseModel):
    """On customers whose labels had no part in the features, the trees or the threshold."""

    held_out_by: Literal["customer", "time"]
    cutoff: datetime | None = Field(description="By time: the model saw the labels and payments up to this.")
    trained_on: int
    tested_on: int
    chance: float = Field(description="The share of fraud among those tested: the average precision of guessing.")
    results: list[Result] = Field(description="The last is this model's method. The others are for comparison.")
    notes: list[str]


class Model(BaseModel):
    version: int = 0
    in_use: bool = False
    created: datetime
    embedding: Kind
    seed: int
    source: Literal["file", "verdicts"]
    fraud: int
    not_fraud: int
    features: list[str]
    threshold: float = Field(description="A score from here up counts as evidence.")
    evaluation: Evaluation


@dataclass(frozen=True)
class Trained:
    """Data alone: neither part can hold code."""

    model: Model
    trees: bytes
    encoder: bytes | None


def save(graph: Graph, trained: Trained) -> Model:
    """Store it as the next version, and put it in use."""

    def add(tx: Tx) -> int:
        tx.run("graph/lock", name="models")
        record = trained.model.model_dump_json()
        [row] = tx.run("syndicates/save_model", record=record, trees=trained.trees, encoder=trained.encoder)
        tx.run("syndicates/use_model", version=row["version"])
        return int(row["version"])

    return get(graph, graph.writing(add))


def listed(graph: Graph, *, before: int = 2**62, limit: int = 2**31 - 1) -> list[Model]:
    """Newest first."""
    return [_model(row) for row in graph.read("syndicates/models", before=before, limit=limit)]


def get(graph: Graph, version: int) -> Model:
    for model in listed(graph, before=version + 1, limit=1) if 0 < version < 2**62 else []:
        if model.version == version:
            return model
    raise NotFoundError(f"there is no model {version}")


def use(graph: Graph, version: int | None) -> None:
    """Score with this version from the next sweep on, or with none."""
    if version is not None:
        get(graph, version)

    def switch(tx: Tx) -> None:
        tx.run("graph/lock", name="models")
        tx.run("syndicates/use_model", version=version)

    graph.writing(switch)


def in_use(graph: Graph) -> int | None:
    return next((row["version"] for row in graph.read("syndicates/model_in_use")), None)


def load(graph: Graph, version: int) -> Trained:
    [row] = graph.read("syndicates/load_model", version=version)
    return Trained(_model(row), bytes(row["trees"]), row["encoder"] and bytes(row["encoder"]))


def _model(row: Row) -> Model:
    return Model.model_validate_json(row["record"]).model_copy(update={key: row[key] for key in ("version", "in_use")})
