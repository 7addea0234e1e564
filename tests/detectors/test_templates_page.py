import json
import re
from pathlib import Path

from tests.support.payments import alerts, pay

PAGE = Path(__file__).parents[2] / "docs" / "templates.md"


def test_the_template_in_the_manual_works(cli, graph, sandbox, monkeypatch):
    for name, text in re.findall(
        r"`(templates/\S+)`:\n\n```\w+\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL
    ):
        (sandbox / name).parent.mkdir(parents=True, exist_ok=True)
        (sandbox / name).write_text(text)
    monkeypatch.setenv("RINGWATCH_TEMPLATES", "templates")
    pay(graph, "0h ana bo 12.50", "10m bo ana 12.5", "0h cy di 9", "11m di cy 9")
    assert json.loads(cli("sweep", "quick_return", "--json").stdout)["new_alerts"] == 1
    assert alerts(graph)[0].summary == "ana paid bo 12.50 on 2025-03-01 at 00:00 UTC, and got it back."
