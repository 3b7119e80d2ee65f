import json
from pathlib import Path

import pytest

from tests.support.quoting import answer, totals_without_levies

WORKED = json.loads((Path(__file__).parent / "data/worked_quotes.json").read_text("utf-8"))


@pytest.mark.parametrize("case", WORKED, ids=lambda case: case["name"])
def test_every_bill_of_a_worked_quote(case):
    totals = totals_without_levies(answer(case["request"]))
    assert totals == case["bills"]
    assert sum(totals.values()) == case["total"]
