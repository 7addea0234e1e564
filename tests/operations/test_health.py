import json
import logging

from prometheus_client.parser import text_string_to_metric_families

from ringwatch.alerts import outbox
from ringwatch.cli.logs import JsonLines
from ringwatch.graph.migrations import shipped, statements
from ringwatch.operations.metrics import Metrics
from ringwatch.sweeps import schedules
from tests.support.payments import clean_sweep, pay


def run(graph, text):
    return graph.writing(lambda tx: tx.run_text(text))


def doctor(cli, *arguments):
    result = cli("doctor", "--json", *arguments)
    checks = map(json.loads, result.stdout.splitlines())
    return result.exit_code, {each["name"]: each["detail"] for each in checks if each["level"] != "ok"}


def test_metrics_count_intake_sweeps_alerts_and_the_outbox(client, context, graph):
    graph.writing(lambda tx: outbox.subscribe(tx, "kafka:alerts", ["alert.created"]))
    pay(graph, "0h ana shop 100 purchase", "1h shop ana 100")
    clean_sweep(context, "refund_cycle")
    families = text_string_to_metric_families(client.get("/metrics", headers={"Authorization": ""}).text)
    found = {(each.name, *sorted(each.labels.values())): each.value for family in families for each in family.samples}
    wanted = {
        ("ringwatch_database_up",): 1,
        ("ringwatch_payments_received_total",): 2,
        ("ringwatch_alerts", "open", "refund_cycle"): 1,
        ("ringwatch_sweep_seconds_count", "completed"): 1,
        ("ringwatch_detector_last_complete", "refund_cycle"): 1,
        ("ringwatch_outbox_events", "kafka", "waiting"): 1,
        ("ringwatch_schedules_overdue",): 0,
    }
    assert {key: found[key] for key in wanted} == wanted
    assert found["ringwatch_sweep_seconds_sum", "completed"] > 0


def test_an_overdue_schedule_is_noticed(cli, context, graph):
    assert doctor(cli) == (0, {})
    schedules.put(context, "nightly", schedules.Timetable(cron="@daily"), "test")
    run(graph, "MATCH (schedule:Schedule) SET schedule.due = 0")
    assert "overdue" in doctor(cli)[1]["work"]
    assert [each.samples[0].value for each in Metrics(graph).collect() if each.name.endswith("overdue")] == [1]


def test_a_missing_index_is_an_error(cli, graph):
    run(graph, "DROP INDEX arrival_day")
    try:
        status, found = doctor(cli)
    finally:
        run(graph, next(each for each in statements(shipped()[0].text) if "arrival_day" in each))
        run(graph, "CALL db.awaitIndexes()")
    assert (status, "arrival_day is missing" in found["indexes"]) == (1, True)


def test_changes_by_hand_are_noticed_and_mended(cli, context, graph):
    pay(graph, "0h ana shop 100 purchase", "1h shop ana 10", "9d bo cy 1")
    clean_sweep(context, "refund_cycle")
    run(graph, "MATCH (gone:Trx {id: 't3'}), (edited:Trx {id: 't2'}) DETACH DELETE gone SET edited.amount = 100.0")
    assert "by hand" in doctor(cli)[1]["ledger"]
    assert doctor(cli, "--mend") == (0, {})
    assert clean_sweep(context, "refund_cycle").new_alerts == 1
    assert clean_sweep(context, "refund_cycle").scope == "nothing new"


def test_the_doctor_starts_nothing(offline_cli, sandbox):
    assert "not running" in doctor(offline_cli)[1]["database"]
    assert not (sandbox / "home").exists()


def test_a_log_line_is_one_line_and_holds_no_query_string():
    request = ("127.0.0.1:9", "GET", '/v1/x\n{"forged": 1}?token=secret', "1.1", 200)
    line = JsonLines().format(logging.makeLogRecord({"name": "uvicorn.access", "msg": "%s" * 5, "args": request}))
    assert (json.loads(line)["status"], "\n" in line, "secret" in line) == (200, False, False)
