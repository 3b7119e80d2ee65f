"""Reads a sheet's amounts and dates. Each reader raises ValueError, with advice in Japanese."""

import re
from datetime import date, timedelta

from webquote import typed
from webquote.catalog.request import EARLIEST_DATE, LATEST_DATE
from webquote.marketing.price_check.spelling import compact

_NOTHING_TO_PAY = frozenset({"無料", "なし", "無し", "不要"})
_TRIMMINGS = re.compile(r"\(?税込み?\)?|/月|^月額|^'|^JPY|JPY$|(?<=[0-9])[.,]?-$")
_NO_SEN = re.compile(r"\.00?(?=円?$)")
_BEFORE_TAX = re.compile(r"税抜|税別|\+税")
_EXPONENT = re.compile(r"[0-9.]+[Ee][+-]?[0-9]+")
# What =5781*1.1 holds, though the cell shows 6,359. In 5.610 the point may be meant as a comma.
_FRACTION = re.compile(r"[0-9]{3,}\.[0-9]{1,2}")
_TIME_OF_DAY = re.compile(r"[\sT]+[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?(\+09:?00)?$")
_SERIAL = re.compile(r"([0-9]{5})(\.[0-9]+)?")
_YEAR_UNCLEAR = re.compile(r"[0-9]{1,2}[-/.月][0-9]{1,2}(日|[-/.][0-9]{2,4})?")
_THOUSANDS = re.compile(r"\D{0,4}(?![0０])\d{1,3}")
_AFTER_THOUSANDS = re.compile(r"\d{3}(\.00?)?(円.*)?")


def read_amount(text: str) -> int:
    written = compact(text)
    if written in _NOTHING_TO_PAY:
        return 0
    if _BEFORE_TAX.search(written):
        raise ValueError("税抜の表記を含んでいます。税込の金額だけを書いてください。")
    if _EXPONENT.fullmatch(written):
        raise ValueError(
            "指数表記では下の桁がわかりません。セルの表示形式を「数値」にして保存し直してください。"
        )
    written = _NO_SEN.sub("", _TRIMMINGS.sub("", written))
    if _FRACTION.fullmatch(written):
        raise ValueError(
            "金額として読み取れません。1円未満の端数があります。セルの表示では隠れていることがあるため、数式はROUNDDOWNで切り捨ててください。"
        )
    try:
        amount = typed.parse_yen(written)
    except ValueError:
        raise ValueError(
            "金額として読み取れません。「5,610円」のように、1円単位の金額を1つだけ書いてください。"
        ) from None
    if amount < 0:
        raise ValueError("マイナスの金額は確認できません。割引後の金額を書いてください。")
    return amount


def read_date(text: str, epoch: date) -> date:
    """A date as typed, or as the count of days from `epoch` that a spreadsheet stores."""
    written = compact(_TIME_OF_DAY.sub("", typed.normalise(text[:60]))).removeprefix("'")
    if _YEAR_UNCLEAR.fullmatch(written):
        raise ValueError(
            "年月日の並びが決まりません。「2027/1/15」のように、4桁の年から書いてください。"
        )
    try:
        serial = _SERIAL.fullmatch(written)
        day = epoch + timedelta(days=int(serial[1])) if serial else typed.parse_date(written)
    except ValueError:
        raise ValueError(
            "日付として読み取れません。「2027/1/15」「令和9年1月15日」のように、実在する年月日を書いてください。"
        ) from None
    if not EARLIEST_DATE <= day <= LATEST_DATE:
        raise ValueError(
            f"{EARLIEST_DATE.year}年から{LATEST_DATE.year}年までの日付にしてください。"
        )
    return day


def is_split_amount(row: dict[int, str], column: int) -> bool:
    """Whether `5,610円` was saved without quotes, and so reads as 5 and 610円."""
    return bool(
        _THOUSANDS.fullmatch(row.get(column, "").strip())
        and _AFTER_THOUSANDS.fullmatch(row.get(column + 1, "").strip())
    )
