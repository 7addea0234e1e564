"""The learned part of a sweep: scores from the model in use, and clusters cut from embeddings."""

from dataclasses import dataclass, replace

import numpy as np

from ringwatch.detectors.base import Search
from ringwatch.detectors.syndicates.communities import numbered
from ringwatch.detectors.syndicates.evidence import Evidence
from ringwatch.detectors.syndicates.learning import boosting, embeddings, models
from ringwatch.detectors.syndicates.learning.features import Features
from ringwatch.detectors.syndicates.learning.models import Trained
from ringwatch.detectors.syndicates.network import Flags, Floats, Integers
from ringwatch.detectors.syndicates.projections import Cypher
from ringwatch.detectors.syndicates.structure import Structure
from ringwatch.domain.errors import UnavailableError
from ringwatch.graph.client import Graph


@dataclass(frozen=True)
class Scores:
    model: int
    values: Floats
    fraud: Flags
    reasons: list[str]


def apply(search: Search, cypher: Cypher, structure: Structure, evidence: Evidence) -> tuple[Structure, Scores | None]:
    graph, params = search.graph, search.params
    trained, by_embedding = _usable_model(search), params["clusters"] == "embeddings"
    if not (trained or by_embedding):
        return structure, None
    search.progress("learned scores" if trained else "embeddings", 0.75)
    features, embedding, scores = Features.of(structure, evidence), None, None
    if trained:
        model, embedding = trained.model, _embedding(graph, cypher, features, trained)
        table = features.table if embedding is None else boosting.with_embedding(features.table, embedding)
        values = boosting.predict(trained.trees, table[model.features])
        reasons = boosting.reasons(trained.trees, table[model.features])
        scores = Scores(model.version, values.round(6), values >= model.threshold, reasons)
    if by_embedding:
        if embedding is None:
            embedding = embeddings.fastrp(graph, cypher, features, params["seed"])
        structure = replace(structure, partition=_clusters(embedding, params["cluster_count"], params["seed"]))
    return structure, scores


def _usable_model(search: Search) -> Trained | None:
    version = models.in_use(search.graph)
    trained = None if version is None else models.load(search.graph, version)
    if trained and trained.model.embedding == "hgt":
        try:
            embeddings.hgt()
        except UnavailableError as missing:
            search.coverage.cut(f"model {version} gave no scores. {missing}")
            return None
    return trained


def _embedding(graph: Graph, cypher: Cypher, features: Features, trained: Trained) -> Floats | None:
    if trained.model.embedding == "hgt":
        hgt = embeddings.hgt()
        vectors: Floats = hgt.embed(hgt.Input.of(features, embeddings.trade(graph, features.network)), trained.encoder)
        return vectors
    if trained.model.embedding == "fastrp":
        return embeddings.fastrp(graph, cypher, features, trained.model.seed)
    return None


def _clusters(embedding: Floats, count: int, seed: int) -> Integers:
    from sklearn.cluster import KMeans

    distinct = len(np.unique(embedding.round(6), axis=0))
    return numbered(KMeans(min(count, distinct), n_init=3, random_state=seed).fit_predict(embedding))
