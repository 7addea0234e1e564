import json

import pytest

from tests.support.payments import alerts, pay

MANIFEST = """
name = "large"
title = "Large payment"
description = "One large payment."
version = {version}
reach = {{}}
summary = "{{{{ customers[0] }}}} paid {{{{ payments[0] | money }}}}."
[params.least]
type = "number"
default = 1000
description = "The least amount."
[notes]
innocent_causes = []
blind_spots = []
next_steps = []
"""
RETURN = " RETURN [anchor.sender, anchor.receiver] AS customers, [anchor.id] AS transactions, 0.5 AS score"
LARGE = "WITH anchor WHERE anchor.amount >= $least" + RETURN


@pytest.fixture
def template(graph, cli, tmp_path, monkeypatch):
    folder = tmp_path / "templates" / "large"
    folder.mkdir(parents=True)
    monkeypatch.setenv("RINGWATCH_TEMPLATES", str(folder.parent))
    pay(graph, "0h ana bo 5000", "1h cy di 1000", "2h ed flo 10")

    def write(*versions):
        (folder / "manifest.toml").write_text(MANIFEST.format(version=len(versions)))
        for number, text in enumerate(versions, start=1):
            (folder / f"v{number}.cypher").write_text(text)
        return folder

    return write


def swept(cli, *arguments):
    result = cli("sweep", *arguments, "--json")
    return result.exit_code, json.loads(result.stdout)


def test_a_new_version_updates_alerts_and_the_old_one_still_runs(cli, graph, template):
    template(LARGE.replace(">=", ">"), LARGE)
    assert swept(cli, "large@1")[1]["new_alerts"] == 1
    assert [(alert.summary, alert.version) for alert in alerts(graph)] == [("ana paid 5000.", 1)]
    assert swept(cli, "large")[1]["new_alerts"] == 1
    assert [alert.version for alert in alerts(graph)] == [2, 2]


def test_a_template_cannot_write(cli, graph, template):
    template("SET anchor.amount = 0" + RETURN)
    status, sweep = swept(cli, "large")
    assert (status, sweep["status"]) == (1, "failed")
    assert "read access mode" in sweep["coverage"]["large"]["error"]
    assert graph.reading(lambda tx: tx.run_text("MATCH (t:Trx) RETURN min(t.amount) AS least")) == [{"least": 10}]


def test_one_broken_detector_leaves_the_others_their_turn(cli, graph, template):
    template("THIS IS NOT CYPHER")
    pay(graph, "0h ana shop 100 purchase", "1h shop ana 100", prefix="ring")
    status, sweep = swept(cli, "large", "refund_cycle")
    assert (status, sweep["status"], sweep["new_alerts"]) == (3, "incomplete", 1)
    assert [each["status"] for each in sweep["coverage"].values()] == ["failed", "completed"]


def test_a_timeout_is_shown_and_the_payments_stay_unseen(cli, template, monkeypatch):
    endless = "UNWIND range(1, 1000000) AS a UNWIND range(1, 1000000) AS b WITH anchor, sum(a % b) AS total"
    template(endless + RETURN)
    monkeypatch.setenv("RINGWATCH_QUERY_TIMEOUT", "100ms")
    status, sweep = swept(cli, "large")
    assert (status, sweep["status"]) == (3, "incomplete")
    gap = {"reason": "the query timed out", "from": "2025-03-01T00:00:00Z", "to": "2025-03-01T02:00:00Z"}
    assert sweep["coverage"]["large"]["cut_short"] == [gap]
    again = cli("sweep", "large").stdout
    assert "INCOMPLETE" in again
    assert "everything" in again


def test_a_sieve_cannot_read_files_and_its_failure_loses_nothing(cli, template):
    folder = template(LARGE)
    (folder / "v1.sieve.sql").write_text(f"SELECT 0 AS time, 0 AS amount FROM read_text('{folder}/manifest.toml')")
    status, sweep = swept(cli, "large")
    assert (status, sweep["new_alerts"]) == (0, 2)
    assert "disabled" in sweep["coverage"]["large"]["searched"]["sieve_not_used"]


def test_wrong_columns_are_named(cli, template):
    template("RETURN anchor.sender AS customers")
    assert "`customers`, a list" in swept(cli, "large")[1]["coverage"]["large"]["error"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("title =", "titel =", "titel"),
        ("default = 1000", 'default = "much"', "'much' is not a number"),
        ('name = "large"', 'name = "huge"', "must be the folder's"),
        ("version = 1", "version = 2", "v2.cypher"),
        ("reach = {}", 'reach = { after = ["least"] }', "not a required duration"),
        ("[notes]", "[notes", "manifest.toml"),
    ],
)
def test_a_wrong_manifest_is_refused(cli, template, old, new, message):
    manifest = template(LARGE) / "manifest.toml"
    manifest.write_text(manifest.read_text().replace(old, new))
    result = cli("detectors")
    assert result.exit_code == 1
    assert message in result.stderr
