import io
import json

import pytest

from ringwatch.detectors.patterns.engine import NO_RATE
from ringwatch.domain.errors import InvalidInputError
from ringwatch.ingest import rates
from tests.support.payments import clean_sweep, pay, rings


def read(text, **options):
    found = rates.read_file(io.BytesIO(text.encode()), "rates.csv", **options)
    return [(each.currency, each.rate, each.date and str(each.date)) for each in found]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("currency,rate\neur,1.000\nUSD,1.100\n", [("EUR", 1, None), ("USD", 1.1, None)]),
        ("currency,rate\nUS Dollar,6.1e-5\n", [("US Dollar", 0.000061, None)]),
        ("Date;Currency;Rate\n31.03.2025;USD;0,92\n;USD;0,9\n", [("USD", 0.92, "2025-03-31"), ("USD", 0.9, None)]),
        ('[{"currency": "JPY", "rate": 0.006, "date": "1969-12-31"}]', [("JPY", 0.006, "1969-12-31")]),
    ],
)
def test_reads(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("currency,rate\nEUR,1\nUSD,0\nGBP,-1\nJPY,much\nCHF,\n", "line 3: .*line 4: .*line 5: .*line 6: the rate"),
        ("currency,rate\nEUR,1\n,2\n", "line 3: the currency is empty"),
        ("currency,rate,date\nEUR,1,2025-03-01\nUSD,1,2025-02-30\n", "line 3"),
        ("currency;rate\nUSD;16.000\n", "--decimal"),
        ("currency,rate,date\nUSD,1,01/02/2025\n", "--date-order"),
        ("currency,price\nEUR,1\n", "needs the columns currency and rate"),
        ("currency,rate\n", "no rates"),
    ],
)
def test_refuses(text, message):
    with pytest.raises(InvalidInputError, match=f"rates.csv: .*{message}"):
        read(text)


def test_a_new_rate_brings_old_payments_back_into_the_sweep(cli, context, graph, sandbox):
    pay(graph, "0h ana shop 100 purchase EUR", "1d shop ana 16000 transfer JPY")
    assert clean_sweep(context, "refund_cycle").skipped == {NO_RATE: 2}
    assert rings(graph) == {}

    (sandbox / "yen.csv").write_text("currency,rate,date\nJPY,0.003,\nJPY,0.00625,2025-03-02\nJPY,0.009,2025-03-03\n")
    assert "no currency has the rate 1" in cli("rates", "yen.csv").stderr
    loaded = json.loads(cli("rates", "-", "--json", input="currency,rate\nEUR,1\nJPY,0.003\n").stdout)
    assert loaded == {"rates": 2, "changed": 1, "currencies": ["EUR", "JPY"], "notes": []}
    assert clean_sweep(context, "refund_cycle").skipped == {}
    assert rings(graph) == {frozenset(["ana", "shop"]): {"t1", "t2"}}

    assert cli("rates", "-", input="currency,rate\nGBP,1.2\nEUR,1\nEUR,2\n").exit_code == 1
    assert len(cli("rates", "--json").stdout.splitlines()) == 4
    cli("rates", "-", "--replace", input="currency,rate\nEUR,1\n")
    assert json.loads(cli("rates", "--json").stdout) == {"currency": "EUR", "rate": 1, "date": None}


def test_over_http(client):
    given = [{"currency": "usd", "rate": "0.9", "date": "2025-03-01"}, {"currency": "EUR", "rate": 1}]
    assert client.post("/v1/rates", json=given).json()["changed"] == 2
    first = client.get("/v1/rates", params={"limit": 1}).json()
    second = client.get("/v1/rates", params={"cursor": first["next"]}).json()
    assert first["items"] == [{"currency": "EUR", "rate": 1, "date": None}]
    assert second == {"items": [{"currency": "USD", "rate": 0.9, "date": "2025-03-01"}], "next": None}
    for wrong in ({"currency": "GBP", "rate": 0}, {"currency": " ", "rate": 1}, {"currency": "GBP", "rate": "inf"}):
        assert client.post("/v1/rates", json=[wrong]).status_code == 422
    assert client.put("/v1/rates", json=[]).json()["currencies"] == []
