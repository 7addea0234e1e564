import json

from ringwatch.graph import ledger, retention
from tests.support.payments import alerts, clean_sweep, pay


def test_pruning_keeps_evidence_and_recent_payments_and_a_true_ledger(cli, context, graph, monkeypatch):
    monkeypatch.setattr(retention, "BATCH", 3)
    ordinary = [f"{hour + 1}h c{hour} shop 5 purchase" for hour in range(60)]
    pay(graph, "0h ana shop 100 purchase", "1h shop ana 100", "2d bo shop 70 purchase", *ordinary)
    clean_sweep(context, "refund_cycle")
    before = alerts(graph)

    def prune(*more):
        return json.loads(cli("prune", "--before", "2025-03-03", "--json", *more).stdout)

    assert prune() == {"before": "2025-03-03T00:00:00Z", "old": 49, "evidence": 2, "deleted": 0}
    assert [prune("--yes")["deleted"] for _ in range(2)] == [47, 0]
    assert graph.read("ledger/count_stored") == [{"count": 16}]
    assert (ledger.head(graph).whole, len(ledger.rows(graph, ledger.EARLIEST, ledger.LATEST))) == (True, 16)
    assert alerts(graph) == before
    assert graph.reading(lambda tx: tx.run_text("RETURN COUNT { ()-[:EVIDENCE]->() } AS count")) == [{"count": 2}]

    pay(graph, "3d shop bo 70", prefix="new")
    assert clean_sweep(context, "refund_cycle").new_alerts == 1
    assert clean_sweep(context, "refund_cycle", window="4d").rings == 2


def test_pruning_needs_one_cutoff(offline_cli):
    assert offline_cli("prune", "--yes").exit_code == 2
    assert offline_cli("prune", "--before", "2025-01-01", "--keep", "3d").exit_code == 2
