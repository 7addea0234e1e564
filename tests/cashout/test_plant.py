"""`ringwatch plant`."""

import polars as pl

from ringwatch.synthetic.cashout_town import town

MAPPING = ["--map", "time=when", "--map", "sender=card", "--map", "receiver=shop", "--map", "amount=sum"]


def background(path, payments):
    rows = town(payments, 1).select(
        when=pl.col("time").cast(pl.Datetime("us")), card="sender", shop="receiver", sum="amount"
    )
    rows.write_csv(path)
    return rows


def test_plants_into_a_file_and_keeps_its_payments(offline_cli, sandbox):
    honest = background(sandbox / "in.csv", 12_000)
    for name in ("one.csv.gz", "two.csv.gz"):
        done = offline_cli("plant", name, "--into", "in.csv", *MAPPING, "--groups", 2, "--labels", "labels.csv")
        assert done.exit_code == 0, done.output
    assert (sandbox / "one.csv.gz").read_bytes() == (sandbox / "two.csv.gz").read_bytes()

    out, labels = pl.read_csv(sandbox / "one.csv.gz"), pl.read_csv(sandbox / "labels.csv")
    assert "id" not in out.columns and out["type"].n_unique() == 1
    assert set(honest.select("card", "shop", "sum").rows()) < set(out.select("sender", "receiver", "amount").rows())
    guilty = labels.filter(fraud=True, role="merchant")
    assert [5 <= size <= 20 for size in guilty["case"].value_counts()["count"]] == [True, True]
    assert set(guilty["customer"]) <= set(honest["shop"])
    assert set(labels.filter(fraud=False)["shape"]) == {
        "subscriptions", "dear_shops", "night_trade", "supermarkets", "neighbours",
    }  # fmt: skip


def test_refuses_a_background_that_is_too_small(offline_cli, sandbox):
    background(sandbox / "in.csv", 600)
    done = offline_cli("plant", "out.csv", "--into", "in.csv", *MAPPING)
    assert (done.exit_code, (sandbox / "out.csv").exists()) == (2, False)
    assert "at least 300 cards" in done.output
