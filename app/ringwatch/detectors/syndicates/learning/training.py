"""Trains a model, and first tests its method on customers that it has not seen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import polars as pl

from ringwatch.detectors.base import Detector
from ringwatch.detectors.syndicates.evidence import Evidence
from ringwatch.detectors.syndicates.labels import Labels
from ringwatch.detectors.syndicates.learning import boosting, embeddings, evaluation, splitting
from ringwatch.detectors.syndicates.learning.embeddings import Kind
from ringwatch.detectors.syndicates.learning.features import Features
from ringwatch.detectors.syndicates.learning.models import Evaluation, Model, Trained
from ringwatch.detectors.syndicates.learning.splitting import Split
from ringwatch.detectors.syndicates.network import Floats, Network, columns
from ringwatch.detectors.syndicates.projections import Cypher
from ringwatch.detectors.syndicates.structure import survey
from ringwatch.domain.errors import InvalidInputError
from ringwatch.domain.times import now, to_datetime
from ringwatch.graph.client import Graph

Tables = tuple[pl.DataFrame, pl.DataFrame]
"""Everyone's features as they were at the cutoff, and as they are now."""


@dataclass(frozen=True)
class Trainer:
    graph: Graph
    detector: Detector
    params: Mapping[str, Any]
    embedding: Kind = "fastrp"
    seed: int = 1
    progress: Callable[[str], None] = lambda step: None

    def train(self, labels: Labels) -> Trained:
        """The stored trees learn from every label, once their method has been tested on some."""
        if self.embedding == "hgt":
            embeddings.hgt()
        network = Network.read(self.graph)
        cases, notes = labels.among(network.ids, splitting.FEWEST_PER_CLASS)
        if network.payments.is_empty():
            raise InvalidInputError("no payment goes from one customer to another, so there is nothing to learn from")
        split, earlier = self._split(cases, network, notes)
        present = self._features(network)
        past = present if earlier is network else self._features(earlier)
        train, test = _placed(split.train, earlier), _placed(split.test, network)

        methods, encoder = self._methods(past, present, train)
        self.progress("testing on held-out customers")
        results = [evaluation.of_formula(past.graph["score"], present.graph["score"], train, test)]
        for name, (before, after) in methods.items():
            result, threshold = evaluation.of_boosting(name, before, after, train, test, self.seed)
            results.append(result)

        self.progress("training on all labels")
        position, fraud = columns(_placed(cases, network), "position", "fraud")
        counts = splitting.class_sizes(cases)
        model = Model(
            created=to_datetime(now()),
            embedding=self.embedding,
            seed=self.seed,
            source=labels.source,
            fraud=counts[0],
            not_fraud=counts[1],
            features=after.columns,
            threshold=threshold,
            evaluation=Evaluation(
                held_out_by="customer" if split.cutoff is None else "time",
                cutoff=None if split.cutoff is None else to_datetime(split.cutoff),
                trained_on=train.height,
                tested_on=test.height,
                chance=round(splitting.class_sizes(test)[0] / test.height, 4),
                results=results,
                notes=notes,
            ),
        )
        return Trained(model, boosting.fit(after[position], fraud, self.seed), encoder)

    @property
    def _cypher(self) -> Cypher:
        return partial(self.detector.template.text, self.detector.version)

    def _split(self, cases: pl.DataFrame, network: Network, notes: list[str]) -> tuple[Split, Network]:
        """The split, and the network as the training side may see it."""
        split = splitting.by_time(cases, self.seed)
        if split and split.cutoff is not None:
            goes_on = (network.payments["time"] > split.cutoff).any()
            earlier = Network.read(self.graph, end=split.cutoff) if goes_on else network
            split = Split(split.train.filter(earlier.positions(split.train["id"]) >= 0), split.test, split.cutoff)
            if splitting.is_usable(split) and not earlier.payments.is_empty():
                return split, earlier
        if cases["date"].is_not_null().any():
            notes.append(
                "The dates leave too few labels before or after a cutoff, so customers are held out at random."
            )
        return splitting.by_customer(cases, self.seed), network

    def _features(self, network: Network) -> Features:
        structure = survey(self.graph, self._cypher, network, self.params, lambda step, _: self.progress(step))
        return Features.of(structure, Evidence.read(self.graph, network))

    def _methods(
        self, past: Features, present: Features, train: pl.DataFrame
    ) -> tuple[dict[str, Tables], bytes | None]:
        """Ever richer sets of features, ending with the model's own. Then the weights of the HGT, if there is one."""
        methods = {"flow": (past.flow, present.flow), "graph": (past.table, present.table)}
        if self.embedding == "none":
            return methods, None
        views = [past] if past is present else [past, present]

        def tables(vectors: list[Floats]) -> Tables:
            return boosting.with_embedding(past.table, vectors[0]), boosting.with_embedding(present.table, vectors[-1])

        self.progress("FastRP")
        methods["fastrp"] = tables([embeddings.fastrp(self.graph, self._cypher, view, self.seed) for view in views])
        if self.embedding == "fastrp":
            return methods, None
        hgt = embeddings.hgt()
        inputs = [hgt.Input.of(view, embeddings.trade(self.graph, view.network)) for view in views]
        watched = splitting.folds(train, splitting.PARTS, self.seed) == 0
        encoder = hgt.train(inputs[0], *columns(train, "position", "fraud"), watched, self.seed, self.progress)
        return methods | {"hgt": tables([hgt.embed(given, encoder) for given in inputs])}, encoder


def _placed(labels: pl.DataFrame, network: Network) -> pl.DataFrame:
    return labels.with_columns(position=network.positions(labels["id"]))
