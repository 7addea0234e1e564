"""The measures against NetworkX, and what holds for any run."""

import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.stats import spearmanr

from ringwatch.detectors.base import Search
from ringwatch.detectors.syndicates import measures, reading
from ringwatch.domain.errors import NotFoundError
from ringwatch.domain.scope import Period
from ringwatch.domain.transaction import Transaction
from ringwatch.graph import gds, seeds
from tests.support.database import wipe
from tests.support.payments import START, alerts, clean_sweep, pay, store, sweep
from tests.support.syndicates import clique, groups, names, strangers, transfers


def stored(graph):
    return {customer.id: customer for customer in reading.customers(graph)}


def projections(graph):
    return gds.run(graph, "CALL gds.graph.list() YIELD graphName RETURN graphName", {})


@pytest.fixture
def pairs():
    """A network with central customers, repeated payments, and two parts that are cut off."""
    rng = random.Random(1)
    grown = [(f"c{a}", f"c{b}") for a, b in nx.powerlaw_cluster_graph(250, 2, 0.3, seed=1).edges]
    both_ways = [pair for a, b in grown for pair in rng.choice([[(a, b)], [(b, a)], [(a, b), (b, a), (a, b)]])]
    return [*both_ways, ("x", "y"), ("y", "z"), ("p", "q")]


def test_exact_measures_equal_those_of_networkx(context, graph, pairs):
    store(graph, transfers([*pairs, ("c1", "c1")]))
    account = clean_sweep(context, "syndicate")
    found, links = stored(graph), nx.DiGraph(pairs)
    ties, size = links.to_undirected(), len(links)
    expected = {
        "in_degree": dict(links.in_degree),
        "out_degree": dict(links.out_degree),
        "weighted_degree": {id_: 10 * degree for id_, degree in nx.MultiDiGraph(pairs).degree},
        "betweenness": nx.betweenness_centrality(links, normalized=False),
        "pagerank": nx.pagerank(links, tol=1e-12, max_iter=500),
        "eigenvector": nx.eigenvector_centrality(links, tol=1e-10, max_iter=500),
        "closeness": nx.closeness_centrality(links),
        "harmonic_closeness": {id_: sum_ / (size - 1) for id_, sum_ in nx.harmonic_centrality(links).items()},
        "eccentricity": {id_: max(lengths.values()) for id_, lengths in nx.all_pairs_shortest_path_length(ties)},
        "clustering": nx.clustering(ties),
    }
    for name, values in expected.items():
        assert {id_: getattr(each, name) for id_, each in found.items()} == pytest.approx(values, abs=1e-5), name

    weights = {"in_degree": 0.4, "out_degree": 0.4, "betweenness": 0.2}
    raw = {id_: sum(w * expected[n][id_] / max(expected[n].values()) for n, w in weights.items()) for id_ in links}
    scores = {id_: value / max(raw.values()) for id_, value in raw.items()}
    assert {id_: each.score for id_, each in found.items()} == pytest.approx(scores)

    by_count = nx.MultiGraph(pairs)
    modularity = nx.community.modularity(by_count, groups(graph).values())
    assert account.searched["modularity"] == pytest.approx(modularity)
    assert modularity >= 0.95 * nx.community.modularity(by_count, nx.community.louvain_communities(by_count, seed=1))
    assert (account.searched["exact"], found["x"].sampled) == (True, [])
    assert account.skipped == {"payments from a customer to themselves": 1}
    assert projections(graph) == []


def test_sampled_measures_say_so_and_stay_close(context, graph, pairs):
    store(graph, transfers(pairs))
    clean_sweep(context, "syndicate")
    exact = stored(graph)
    account = clean_sweep(context, "syndicate", exact_up_to=100, samples=100)
    sampled = stored(graph)
    assert account.searched["exact"] is False
    assert sampled["x"].sampled == ["betweenness", "closeness", "harmonic_closeness", "eccentricity"]
    for name in ("betweenness", "closeness", "harmonic_closeness"):
        one, other = (np.array([getattr(run[id_], name) for id_ in exact]) for run in (exact, sampled))
        assert spearmanr(one, other).statistic > 0.9, name
        assert other.sum() == pytest.approx(one.sum(), rel=0.25), name
    assert {id_: each.eccentricity for id_, each in sampled.items()} == {i: e.eccentricity for i, e in exact.items()}
    for id_ in "xyzpq":
        assert sampled[id_].closeness == pytest.approx(exact[id_].closeness), "a small part is measured exactly"


def test_the_order_of_loading_changes_nothing(context, graph, pairs):
    payments, results = transfers(pairs), []
    for order in (payments, payments[::-1]):
        wipe(graph)
        store(graph, order[:300])
        store(graph, order[300:])
        clean_sweep(context, "syndicate", exact_up_to=0, samples=30)
        results.append((stored(graph), reading.community_page(graph, reading.Filter(), "risk", "desc", 100, None)))
    assert results[0] == results[1]


def test_an_empty_graph_and_one_of_one_edge(context, graph):
    assert clean_sweep(context, "syndicate").searched == {}
    pay(graph, "0h ana bo 5")
    clean_sweep(context, "syndicate")
    found = stored(graph)
    assert (found["ana"].out_degree, found["bo"].in_degree, found["bo"].eccentricity) == (1, 1, 1)
    assert list(groups(graph).values()) == [{"ana", "bo"}]
    assert alerts(graph) == []


def test_a_range_replaces_the_stored_analysis_until_the_next_whole_sweep(context, graph):
    pay(graph, "0h ana bo 5", "10d cy di 5")
    clean_sweep(context, "syndicate")
    assert sweep(context, "syndicate", start="2025-03-05").status == "completed"
    assert stored(graph).keys() == {"cy", "di"}
    [left] = graph.reading(lambda tx: tx.run_text("MATCH (c {id: 'ana'}) RETURN keys(c) AS keys, labels(c) AS labels"))
    assert left == {"keys": ["id"], "labels": ["Customer"]}
    clean_sweep(context, "syndicate")
    assert len(stored(graph)) == 4


def test_amounts_are_converted_where_there_is_a_rate_and_counted_where_not(context, graph):
    pay(graph, "0h a b 10 transfer EUR", "1h a b 1.50 transfer EUR", "2h b a 100 transfer USD", "3h a b 7 refund GBP")
    graph.writing(lambda tx: tx.run_text("CREATE (:Rate {currency: 'USD', day: 0, rate: 0.5})"))
    account = clean_sweep(context, "syndicate")
    assert stored(graph)["a"].weighted_degree == 68.5
    assert list(account.skipped.values()) == [1]
    profile = reading.community(graph, stored(graph)["a"].community).profile
    assert profile.types == {"transfer": 3, "refund": 1}
    assert [tuple(each.model_dump().values()) for each in profile.amounts] == [
        ("EUR", 2, "1.5", "5.75", "5.75", "10"),
        ("GBP", 1, "7", "7", "7", "7"),
        ("USD", 1, "100", "100", "100", "100"),
    ]


def test_payments_deleted_behind_our_back_are_not_counted(context, graph):
    pay(graph, "0h ana bo 5 transfer EUR", "1d bo cy 5", "2d cy di 5")
    graph.writing(lambda tx: tx.run_text("MATCH (trx:Trx {id: 't3'}) DETACH DELETE trx"))
    clean_sweep(context, "syndicate")
    assert {id_: each.betweenness for id_, each in stored(graph).items()} == {"ana": 0, "bo": 1, "cy": 0}


def test_a_trial_stores_nothing(context, graph):
    store(graph, transfers(clique(names("a", 4))))
    graph.writing(lambda tx: seeds.mark(tx, ["a0"]))
    detector = context.catalog.detector("syndicate")
    [finding] = detector.find(Search(graph, Period(), detector.template.read_params({}), trial=True))
    assert set(finding.customers) == set(names("a", 4))
    assert stored(graph) == {}
    with pytest.raises(NotFoundError, match="has not been analysed"):
        reading.analysis(graph)


def test_a_network_too_large_for_the_heap_is_refused(context, graph, monkeypatch):
    store(graph, transfers(strangers(names("c", 30), 60)))
    monkeypatch.setattr(gds, "HEAP_SHARE", 1e-6)
    done = sweep(context, "syndicate")
    assert done.status == "failed"
    assert "raise RINGWATCH_HEAP" in done.coverage["syndicate"].error


def test_no_projection_outlives_an_interruption(context, graph):
    store(graph, [Transaction("t", START, "ana", "bo", "1")])
    detector, held = context.catalog.detector("syndicate"), []

    def interrupt(step, share):
        if step == "communities":
            held.extend(projections(graph))
            raise KeyboardInterrupt

    search = Search(graph, Period(), detector.template.read_params({}))
    with pytest.raises(KeyboardInterrupt):
        list(detector.find(replace(search, progress=interrupt)))
    assert (len(held), projections(graph)) == (2, [])


def test_a_measure_that_is_the_same_for_all_adds_nothing_to_the_score():
    same = {"in_degree": np.array([1, 1]), "out_degree": np.array([1, 3]), "betweenness": np.zeros(2)}
    weights = {"in_degree_weight": 0.4, "out_degree_weight": 0.4, "betweenness_weight": 0.2}
    assert measures.syndicate_score(same, weights).tolist() == [0, 1]
