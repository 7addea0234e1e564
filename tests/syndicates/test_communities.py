"""Who is grouped with whom, which groups raise alerts, and how both last."""

import numpy as np
import pytest

from ringwatch.detectors.syndicates import reading, risk
from ringwatch.detectors.syndicates.identity import Identity, identify
from ringwatch.graph import seeds
from ringwatch.synthetic.scenes import syndicates
from tests.support.payments import alerts, clean_sweep, pay, store
from tests.support.syndicates import clique, groups, names, strangers, transfers

RING, CLUB = names("ring", 6), names("club", 6)


def mark(graph, *ids):
    graph.writing(lambda tx: seeds.mark(tx, ids))


def test_a_hub_glues_nobody_together(context, graph):
    shoppers = names("shopper", 60)
    at_the_shop = [(id_, "shop") for id_ in RING + CLUB + shoppers] * 5
    store(graph, transfers(clique(RING) + clique(CLUB) + at_the_shop))
    assert clean_sweep(context, "syndicate").searched["hubs"] == 1
    assert sorted(sorted(group) for group in groups(graph).values() if len(group) > 1) == [CLUB, RING]
    assert alerts(graph) == [], "a high level is no evidence"


def test_a_ring_is_not_sunk_in_a_large_community(context, graph):
    crowd = names("c", 1200)
    contacts = [(member, crowd[number]) for number, member in enumerate(RING * 2)]
    store(graph, transfers(strangers(crowd, 5000) + clique(RING) + contacts))
    mark(graph, "ring0", "c500")
    clean_sweep(context, "syndicate", exact_up_to=0, samples=8)
    [alert] = alerts(graph)
    assert set(RING) <= set(alert.customers)
    assert len(alert.customers) < 12


def test_evidence_raises_an_alert_that_names_the_organiser(context, graph):
    spokes = [pair for member in RING[1:] for pair in ((member, "ring0"), (member, "ring0"), ("ring0", member))]
    store(graph, transfers(spokes + clique(CLUB)))
    clean_sweep(context, "syndicate")
    assert clean_sweep(context, "syndicate").scope == "nothing new"

    pay(graph, *(f"{hour}h ring1 ring0 10" for hour in range(1, 7)), prefix="burst")
    clean_sweep(context, "transfer_burst")
    clean_sweep(context, "syndicate")
    [alert], [burst] = alerts(graph, "syndicate"), alerts(graph, "transfer_burst")
    assert alert.summary == (
        "6 customers form a group, with 21 payments among them. Of them, 2 are named in alerts of transfer_burst. "
        "Likely organiser: ring0, who deals with 5 of the 5 other members, receives 76% of the group's money, "
        "sends 24% of the group's money and is named in 1 alert."
    )
    assert (sorted(alert.customers), len(alert.transactions), alert.evidence["alerts"]) == (RING, 21, [burst.id])
    members = list(reading.customers(graph, alert.evidence["community"]))
    adjusted = [1 - (1 - each.score) * 0.7**each.pattern_hits for each in members]
    assert [each.adjusted_score for each in members] == pytest.approx(adjusted)
    assert alert.evidence["risk"] == pytest.approx(np.mean(adjusted))

    graph.writing(lambda tx: tx.run_text("MATCH (a:Alert {id: $id}) SET a.status = 'dismissed'", {"id": burst.id}))
    assert clean_sweep(context, "syndicate").updated_alerts == 1
    [after] = alerts(graph, "syndicate")
    assert "no longer suffices" in after.summary
    assert after.score < alert.score


def test_a_community_that_is_just_one_pattern_does_not_repeat_its_alert(context, graph):
    pay(graph, "0h ana shop 100 purchase", "1h shop bo 99", "2h bo ana 98")
    assert clean_sweep(context, "refund_cycle").new_alerts == 1
    assert clean_sweep(context, "syndicate").new_alerts == 0


def test_a_community_keeps_its_id_and_alert_while_members_come_and_go(context, graph):
    store(graph, transfers(clique(RING) + clique(CLUB)))
    mark(graph, "ring0")
    clean_sweep(context, "syndicate")
    [before], ids = alerts(graph), groups(graph).keys()

    store(graph, transfers([("new", id_) for id_ in RING[:3]] + [("ring5", id_) for id_ in CLUB] * 4, prefix="later"))
    account = clean_sweep(context, "syndicate")
    [after] = alerts(graph)
    assert (account.new_alerts, after.id, groups(graph).keys()) == (0, before.id, ids)
    assert set(after.customers) == {*RING[:5], "new"}
    assert (after.evidence["joined"], after.evidence["left"]) == (["new"], ["ring5"])
    assert after.summary.endswith("Joined: new. Left: ring5.")

    pay(graph, "1h far away 1", prefix="other")
    clean_sweep(context, "syndicate")
    assert alerts(graph)[0].evidence["joined"] == ["new"], "the last change stays in view"


def test_clusters_from_embeddings_group_customers_by_their_role(context, graph):
    staff, shoppers = names("staff", 8), names("shopper", 8)
    store(graph, transfers([("firm", id_) for id_ in staff] + [(id_, "shop") for id_ in shoppers]))
    clean_sweep(context, "syndicate", clusters="embeddings", cluster_count=4)
    assert sorted(map(sorted, groups(graph).values())) == [["firm"], ["shop"], shoppers, staff]


def test_the_demo_has_syndicates_to_find(context, graph):
    syndicates.stage(graph)
    clean_sweep(context, "syndicate")
    [alert] = alerts(graph)
    assert {id_.partition("-")[0] for id_ in alert.transactions} == {"mule_herd"}


def test_levels_are_thirds_of_the_ranked_communities():
    risks, ranked = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 1.0]), np.array([True] * 6 + [False])
    assert risk.levels(risks, ranked) == ["low", "low", "medium", "medium", "high", "high", None]


def test_after_a_split_the_larger_part_keeps_the_id():
    small, large = identify([list("ab"), list("cdef")], [Identity("old", list("abcdef"))])
    assert (large.id, large.left, large.joined) == ("old", ["a", "b"], [])
    assert small.id != "old"


def test_a_crowd_does_not_inherit_the_id_of_a_ring_that_it_swallowed():
    [crowd] = identify([sorted(RING + names("c", 200))], [Identity("ring", RING, alerted=True)])
    assert (crowd.id != "ring", crowd.alerted) == (True, False)


def test_founders_who_regroup_do_not_take_the_id_that_moved_on_without_them():
    [first] = identify([RING], [])
    again, drifted = identify([RING, CLUB], [Identity(first.id, CLUB)])
    assert drifted.id == first.id != again.id
