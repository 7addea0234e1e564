"""Ranks customers by personalised PageRank from the seeds, in GDS."""

from itertools import pairwise

from ringwatch.detectors.expansion.results import Expansion, Question, Reached
from ringwatch.graph import gds

# Leaves room for customers that arrive while the graph is projected.
_ROOT_GAP = 10_000_000


def closeness(question: Question) -> Expansion:
    graph, timeout = question.graph, question.timeout
    [size] = graph.read("seeds/size")
    with gds.projection(graph, nodes=size["customers"] + 1, relationships=2 * size["payments"], properties=2) as name:
        params = {
            **question.params,
            "projection": name,
            "root": size["last_node"] + _ROOT_GAP,
            "seeds": question.seeds,
            "from": question.start,
            "to": question.end,
            "limit": question.limit,
        }
        gds.run(graph, question.cypher("project.cypher"), params, timeout=timeout)
        ranked = gds.run(graph, question.cypher("rank.cypher"), params, timeout=timeout)
    if not ranked:
        return Expansion(items=[], total=0)
    pairs = [list(pair) for pair in {pair for row in ranked for pair in pairwise(row["path"])}]
    links = graph.stream(question.cypher("links.cypher"), params | {"pairs": pairs}, timeout=timeout)
    payments = {tuple(row["pair"]): row["payment"] for row in links}
    items = [
        Reached(
            customer=row["path"][-1],
            score=float(f"{row['score'] / ranked[0]['score']:.4g}"),
            hops=len(row["path"]) - 1,
            path=row["path"],
            transactions=[payments[pair] for pair in pairwise(row["path"])],
        )
        for row in ranked
    ]
    return Expansion(items=items, total=ranked[0]["total"])
