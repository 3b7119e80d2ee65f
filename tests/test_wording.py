from datetime import date
from decimal import Decimal

import pytest

from tests.support.languages import speaking
from webquote import i18n


@pytest.mark.parametrize(
    ("language", "amount", "written"),
    [
        ("ja", 5720, "5,720円"),
        ("ja", 0, "0円"),
        ("ja", -1234567, "−1,234,567円"),
        ("ja", Decimal("17.05"), "17.05円"),
        ("en", 5720, "¥5,720"),
        ("en", -100, "−¥100"),
        ("en", Decimal("8.8"), "¥8.8"),
    ],
)
def test_yen_is_written_in_the_readers_way(language, amount, written):
    with speaking(language):
        assert i18n.yen(amount) == written


def test_the_last_days_of_a_year_keep_their_year():
    assert i18n.long_date(date(2029, 12, 31)) == "2029年12月31日"
