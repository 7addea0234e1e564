"""Policies that hold for every template, ours and those in RINGWATCH_TEMPLATES."""

import os
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from ringwatch.detectors.catalog import Catalog
from ringwatch.graph import seeds
from tests.support.payments import alerts, clean_sweep, pay

OWN = os.environ.get("RINGWATCH_TEMPLATES")
CATALOG = Catalog(Path(OWN).resolve() if OWN else None)
# The other engines need more data than a few lines can hold, and keep their examples with their own tests.
WITH_EXAMPLES = [each for each in CATALOG.templates.values() if each.manifest.engine in ("pattern", "expansion")]


def read(template, name):
    path = template.folder / name
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def examples(template):
    return read(template, "examples.toml").get("example", [])


@pytest.mark.parametrize("template", CATALOG.templates.values(), ids=CATALOG.templates)
def test_published_versions_keep_their_text(template):
    published = read(template, "published.toml")
    for name, digest in published.items():
        version = int(name.removeprefix("v"))
        assert version in template.files, f"{name} is published, and must stay runnable"
        assert template.hash(version) == digest, f"{name} is published: put the change in a new version"
    for version in template.files:
        line = f'v{version} = "{template.hash(version)}"'
        assert f"v{version}" in published, f"to publish, add this to {template.name}/published.toml: {line}"


@pytest.mark.parametrize("template", WITH_EXAMPLES, ids=lambda template: template.name)
def test_has_firing_and_near_miss_examples(template):
    assert {bool(example["rings"]) for example in examples(template)} == {True, False}


@pytest.mark.parametrize(
    ("detector", "example"),
    [
        pytest.param(f"{template.name}@{version}", example, id=f"{template.name}@{version}: {example['name']}")
        for template in WITH_EXAMPLES
        for example in examples(template)
        for version in example.get("versions", template.files)
    ],
)
def test_example(context, graph, detector, example):
    assert example.keys() <= {"name", "params", "payments", "rings", "seeds", "versions"}
    pay(graph, *example["payments"])
    graph.writing(lambda tx: seeds.mark(tx, example.get("seeds", [])))
    clean_sweep(replace(context, catalog=CATALOG), detector, **example.get("params", {}))
    assert sorted(sorted(alert.customers) for alert in alerts(graph)) == sorted(map(sorted, example["rings"]))
