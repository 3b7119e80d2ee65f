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


@pytest.mark.parametrize(
    "text", ["2027-02-30", "2027-01", "202701", "1/15", "令和0年1月1日", "あした"]
)
def test_impossible_or_partial_dates_are_refused(text):
    with pytest.raises(ValueError):
        typed.parse_date(text)


@pytest.mark.parametrize("text", ["2027-01", "2027年1月", "令和9年1月", "2027/1/15", "202701"])
def test_a_month_is_read_as_its_first_day(text):
    assert typed.parse_month(text) == date(2027, 1, 1)


QUANTITIES = {
    typed.MONTHS: {
        36: "36|3年|３年間|三年|36ヶ月|36カ月|36ヵ月|36ケ月|36ｶ月|36か月|36箇月|36 months|3 Years|3年くらい|約3年",
        30: "2年半|2.5年|二年半|三十か月",
        18: "1年6か月|1年 6ヶ月|1年と6か月|1 year 6 months|1 year and 6 months",
        6: "半年|6か月以内",
    },
    typed.NTH_MONTH: {2: "2か月目|2ヶ月"},
    typed.YEN: {
        10000: "1万円|1万|一万円|¥1万|10,000 yen",
        15000: "1万5千円|1.5万|1万5000円|1万5,000|一万五千円|15千円",
        1200: "千二百円|1千200",
        0: "なし|無し|無料|None|0円",
        -100: "-100円|−100",
    },
    "戸": {20: "20戸|20世帯|二十戸|20 homes"},
    "日": {7: "7日|7日間|1週間|7 days", 365: "1年"},
    "回": {3: "3回|3 times", 0: "なし"},
    "分": {90: "90分|1時間半|1時間30分"},
    "m": {1500: "1500m|1.5km|1,500メートル"},
    "%": {50: "50％|5割"},
    typed.THINGS: {2: "2台|2つ|二本|2回線"},
    "GB": {5: "5GB|5"},
}


@pytest.mark.parametrize(
    ("unit", "text", "number"),
    [
        (unit, text, number)
        for unit, numbers in QUANTITIES.items()
        for number, texts in numbers.items()
        for text in texts.split("|")
    ],
)
def test_a_quantity_is_read_in_its_fields_unit(unit, text, number):
    assert typed.parse_quantity(text, unit) == number


@pytest.mark.parametrize(
    ("unit", "text"),
    [
        (typed.YEN, "3年"),
        (typed.MONTHS, "1万円"),
        (typed.MONTHS, "¥36"),
        (typed.MONTHS, "7日"),
        (typed.NTH_MONTH, "1年"),
        (typed.THINGS, "3年"),
        ("日", "1か月"),
    ],
)
def test_another_fields_unit_is_told_apart(unit, text):
    with pytest.raises(typed.WrongUnitError):
        typed.parse_quantity(text, unit)


@pytest.mark.parametrize(
    ("unit", "texts"),
    [
        (typed.MONTHS, "3月|2年目|二三年|2〜3年|1.1年|1か月半|6か月1年|3 6|年|半|-|約|1_0年"),
        (typed.YEN, "1万5|万円|1万20000|1.5万500|5.000|7.5|1万1万|円|¥|1e4円|" + "千" * 5000),
    ],
    ids=["months", "yen"],
)
def test_what_could_be_misread_is_refused(unit, texts):
    for text in texts.split("|"):
        with pytest.raises(ValueError):
            typed.parse_quantity(text, unit)


def test_a_price_is_never_rough():
    assert typed.parse_yen("1万円") == 10000
    with pytest.raises(ValueError):
        typed.parse_yen("約5,610円")
