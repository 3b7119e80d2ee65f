from datetime import date

import pytest

from webquote import typed


@pytest.mark.parametrize(
    ("text", "number"), [("３６", 36), ("1,000", 1000), (" １，０００ ", 1000)]
)
def test_integers_are_read_as_typed(text, number):
    assert typed.parse_integer(text) == number


@pytest.mark.parametrize("text", ["1_0", "NaN", "", "1.5", "1,00", "1e3", "٣", "9" * 5000])
def test_other_spellings_are_not_integers(text):
    with pytest.raises(ValueError):
        typed.parse_integer(text)


@pytest.mark.parametrize("text", ["5,610円", "¥5,610", "￥５，６１０", "\\5610", "5610 円"])
def test_yen_may_carry_its_unit(text):
    assert typed.parse_yen(text) == 5610


@pytest.mark.parametrize(
    "text",
    [
        "2027-01-15",
        "２０２７/１/１５",
        "2027年1月15日",
        "令和9年1月15日",
        "R9.1.15",
        "20270115",
        "2027年1月15日（金）",
    ],
)
def test_dates_are_read_as_typed(text):
    assert typed.parse_date(text) == date(2027, 1, 15)


def test_the_first_year_of_an_era_is_gannen():
    assert typed.parse_date("令和元年5月1日") == date(2019, 5, 1)


@pytest.mark.parametrize("text", ["2027-02-30", "2027-01", "1/15", "令和0年1月1日", "あした"])
def test_impossible_or_partial_dates_are_refused(text):
    with pytest.raises(ValueError):
        typed.parse_date(text)


@pytest.mark.parametrize("text", ["2027-01", "2027年1月", "令和9年1月", "2027/1/15"])
def test_a_month_is_read_as_its_first_day(text):
    assert typed.parse_month(text) == date(2027, 1, 1)
