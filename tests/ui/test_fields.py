from datetime import date

import pytest
from werkzeug.datastructures import MultiDict

from tests.support.languages import speaking
from webquote.i18n import LANGUAGES, say
from webquote.ui import fields

RANGE = {"minimum": 0, "maximum": 120}


def answered(field, text):
    form = type("OneField", (fields.QueryForm,), {"answer": field})(MultiDict({"answer": text}))
    form.validate()
    return form.answer


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("word", ["不明", "わからない", "自動"])
def test_a_placeholder_typed_back_is_a_blank(language, word):
    with speaking(language):
        text = say(word)
    for field in (
        fields.YenField("解除料", optional=True, **RANGE),
        fields.MonthField("更新月", optional=True),
    ):
        answer = answered(field, text)
        assert (answer.data, answer.errors, answer._value()) == (None, [], text)
    required = answered(fields.MonthsField("期間", **RANGE), text)
    assert required.errors == ["期間を入力してください。"]


def test_nothing_is_zero_yen_but_no_date():
    assert answered(fields.YenField("解除料", optional=True, **RANGE), "なし").data == 0
    answer = answered(fields.MonthField("更新月", optional=True), "なし")
    assert (answer.data, answer.errors) == (None, [])


def test_a_unit_must_fit_its_field():
    assert answered(fields.MonthsField("期間", **RANGE), "3年").data == 36
    assert answered(fields.IntegerField("日数", unit="日", **RANGE), "7日").data == 7
    refused = answered(fields.YenField("解除料", **RANGE), "3年")
    assert refused.errors == ["「3年」は解除料の単位と合いません。数字だけでも入力できます。"]
    assert refused._value() == "3年"


@pytest.mark.parametrize(
    ("day_of", "text", "day"),
    [
        (fields.mid_month, "2021年5月", date(2021, 5, 15)),
        (fields.first_day, "2021-05", date(2021, 5, 1)),
        (fields.last_day, "202402", date(2024, 2, 29)),
        (fields.first_working_day, "2021/5", date(2021, 5, 6)),
        (fields.mid_month, "2026-12", date(2026, 12, 10)),
    ],
)
def test_a_month_alone_stands_for_a_stated_day_within_the_limits(day_of, text, day):
    answer = answered(fields.DateField("開始日", maximum=date(2026, 12, 10), day_of=day_of), text)
    assert (answer.data, answer._value()) == (day, str(day))
    stated = f"開始日は{day.year}年{day.month}月{day.day}日として計算しています。"
    assert say(answer.assumption) == stated


def test_a_whole_date_assumes_nothing():
    answer = answered(fields.DateField("開始日", day_of=fields.mid_month), "2021/5/2")
    assert (answer.data, answer.assumption) == (date(2021, 5, 2), None)


@pytest.mark.parametrize("text", ["1999-12", "2061-01", "9999-12", "0001-01"])
def test_a_month_beyond_the_limits_is_refused_as_typed(text):
    answer = answered(fields.DateField("開始日", day_of=fields.first_working_day), text)
    assert "の範囲で" in answer.errors[0]
    assert (answer._value(), answer.assumption) == (text, None)


def test_where_the_day_matters_it_is_asked_for():
    assert "日まで入力してください" in answered(fields.DateField("期限"), "2027-01").errors[0]
