import csv
import gzip
import json
from collections import Counter

import polars as pl
import pytest

from ringwatch.domain.times import DAY
from ringwatch.ingest.batch import SCHEMA
from ringwatch.ingest.writer import write
from ringwatch.synthetic.marketplace import START, Marketplace
from tests.support.payments import clean_sweep, rings

SHAPES = Marketplace.shapes


def everything(marketplace):
    return pl.concat(marketplace.frames())


@pytest.mark.parametrize(("payments", "days"), [(1, 1), (1, 30), (37, 5), (300, 1), (2_001, 30)])
def test_any_size_gives_exactly_that_many_valid_payments(payments, days):
    marketplace = Marketplace(payments, days=days)
    frame = everything(marketplace)

    assert frame.schema == SCHEMA
    assert frame.height == frame["id"].n_unique() == payments
    assert frame["time"].is_sorted()
    assert START <= frame["time"].min() <= frame["time"].max() < START + days * DAY
    assert frame["amount"].str.contains(r"^[0-9]+\.[0-9]{2}$").all()
    assert (frame["sender"] != frame["receiver"]).all()
    for planted in marketplace.planted():
        rows = frame.filter(pl.col("id").is_in(planted.transactions))
        assert tuple(rows["id"]) == planted.transactions
        assert {*rows["sender"], *rows["receiver"]} == planted.customers


def test_the_seed_decides_everything():
    one, again, other = (everything(Marketplace(2_000, seed, days=10)) for seed in (1, 1, 2))

    assert one.equals(again)
    assert not one["amount"].equals(other["amount"])
    assert set(one["id"]).isdisjoint(other["id"])


def test_it_looks_like_a_marketplace():
    frame = everything(Marketplace(100_000, days=30, shapes=()))
    purchases = frame.filter(type="purchase")
    largest, received = frame["receiver"].value_counts(sort=True).row(0)
    shares = {kind: count / frame.height for kind, count in Counter(frame["type"]).items()}
    refunds = frame.filter(type="refund").rename({"sender": "receiver", "receiver": "sender"})

    assert received / frame.height == pytest.approx(0.06, abs=0.005)
    assert shares == pytest.approx({"purchase": 0.8, "transfer": 0.18, "refund": 0.02}, abs=0.01)
    assert pl.concat([frame["sender"], frame["receiver"]]).n_unique() == pytest.approx(5_630, rel=0.01)
    assert purchases.select("product", "receiver").n_unique() == purchases["product"].n_unique()
    assert refunds.join(purchases, on=["sender", "receiver", "product", "amount"], how="anti").is_empty()
    # A payroll: the largest merchant pays many people within one hour.
    assert max(Counter(frame.filter(sender=largest, type="transfer")["time"] // (DAY // 24)).values()) > 50


def test_history_grows_without_changing_its_past():
    short, long = (everything(Marketplace(1_000 * days, days=days, customers=900)) for days in (30, 60))

    assert set(Counter(long["time"] // DAY).values()) == {1_000}
    # Shapes of the last week are moved up so as to end in time.
    assert short.head(20_000).equals(long.head(20_000))


def test_the_detectors_find_each_planted_fraud_and_no_look_alike(context):
    marketplace = Marketplace(3_000, days=20, customers=2_000)
    write(context.graph, everything(marketplace))
    planted = marketplace.planted()

    assert sorted(one.shape for one in planted) == sorted(shape.name for shape in SHAPES)
    for detector in {shape.detector for shape in SHAPES}:
        clean_sweep(context, detector)
        found = rings(context.graph, detector)
        for one in (one for one in planted if one.detector == detector):
            # A fan also takes in its centre's ordinary transfers of those days.
            naming = [ids for customers, ids in found.items() if one.customers <= customers]
            assert [ids >= set(one.transactions) for ids in naming] == [True] * one.fraud, one.shape


def test_generate_writes_the_payments_and_their_labels(offline_cli, sandbox):
    options = ("--payments", 3_000, "--seed", 4, "--days", 20)
    marketplace = Marketplace(3_000, 4, 20)

    result = offline_cli("generate", "out.csv.gz", *options, "--labels", "labels.csv", "--json")
    offline_cli("generate", "out.csv", *options)

    frauds = sum(shape.fraud for shape in SHAPES)
    assert json.loads(result.stdout) == {"payments": 3_000, "frauds": frauds, "look_alikes": len(SHAPES) - frauds}
    assert gzip.decompress((sandbox / "out.csv.gz").read_bytes()) == (sandbox / "out.csv").read_bytes()
    written = pl.read_csv(sandbox / "out.csv", infer_schema=False)
    written = written.with_columns(pl.col("time").str.to_datetime("%Y-%m-%dT%H:%M:%SZ").dt.epoch("us"))
    assert written.equals(everything(marketplace).select(written.columns))
    labels = csv.DictReader((sandbox / "labels.csv").read_text().splitlines())
    assert {(row["transaction"], row["shape"], row["fraud"] == "true") for row in labels} == {
        (id_, one.shape, one.fraud) for one in marketplace.planted() for id_ in one.transactions
    }


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (("out.parquet",), 2, ".csv.gz"),
        (("out.csv", "--payments", 0), 2, "1 to 100,000,000 payments"),
        (("out.csv", "--seed", -1), 2, "seed"),
        (("out.csv", "--payments", 10**8, "--days", 1), 2, "more days"),
        (("out.csv", "--labels", "out.csv"), 2, "same file"),
        (("nowhere/out.csv",), 1, "cannot write"),
        (("out.csv", "--payments", 10, "--labels", "nowhere/labels.csv"), 1, "cannot write nowhere/labels.csv"),
    ],
)
def test_generate_refuses_and_leaves_nothing(offline_cli, sandbox, arguments, status, message):
    result = offline_cli("generate", *arguments)

    assert result.exit_code == status
    assert message in result.stderr
    assert list(sandbox.iterdir()) == []
