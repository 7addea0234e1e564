import pytest

from tests.process.support import WHOLE, csv_of, procedure_of


@pytest.fixture
def files(sandbox):
    """In the working folder: `shop.pnml`, and `log.csv` with thirty sound cases and two that stray."""
    cases = {f"ok{number}": WHOLE for number in range(30)}
    cases |= {"skips": "view order verify pay ship", "swaps": "order view verify approve pay ship"}
    (sandbox / "log.csv").write_text(csv_of(cases))
    (sandbox / "shop.pnml").write_text(procedure_of().write())
    return sandbox
