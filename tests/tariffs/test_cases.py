import tomllib
from pathlib import Path

import pytest

from tests.tariffs.support import quoted, sums_by_kind


def cases():
    """Beside its cases, a file names its tariff, some plans, and what is usually unpriced."""
    for file in sorted((Path(__file__).parent / "data/cases").glob("*.toml")):
        table = tomllib.loads(file.read_text("utf-8"))
        tariff, plans, unpriced = table.pop("tariff"), table.pop("plans"), table.pop("unpriced", [])
        for name, case in table.items():
            plan = plans[case["plan"]] if "plan" in case else {}
            choices = plan | case["request"].get("choices", {})
            request = case["request"] | {"tariff": tariff, "choices": choices}
            expected = case["bills"], case.get("unpriced", unpriced)
            yield pytest.param(request, *expected, id=f"{file.stem}: {name}")


@pytest.mark.parametrize(("asked", "bills", "unpriced"), list(cases()))
def test_a_case_worked_from_the_terms(asked, bills, unpriced):
    quote = quoted(asked)
    sums = {bill["month"]: sums_by_kind(bill) for bill in quote["bills"]}
    assert {month: {kind: sums[month][kind] for kind in bills[month]} for month in bills} == bills
    labels = [entry["label"] for entry in quote["unpriced"]]
    assert len(labels) == len(unpriced)
    assert [words for words in unpriced if not any(words in label for label in labels)] == []
