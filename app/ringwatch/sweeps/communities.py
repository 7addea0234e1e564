"""Stored communities, each joined to the alert that the sweep made of it."""

from collections.abc import Sequence

from ringwatch.alerts import queue, store
from ringwatch.detectors.syndicates.results import Community
from ringwatch.domain.finding import Finding
from ringwatch.graph.client import Graph


def with_alerts(graph: Graph, communities: Sequence[Community]) -> list[Community]:
    ids = [store.alert_id("syndicate", Finding((), (), 0, "", {}, key=community.id)) for community in communities]
    raised = {alert.id for alert in queue.by_id(graph, ids)}
    return [
        community.model_copy(update={"alert": id_}) if id_ in raised else community
        for community, id_ in zip(communities, ids, strict=True)
    ]
