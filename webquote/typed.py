"""Reads numbers, quantities and dates as people type them in Japan."""

import re
import unicodedata
from contextlib import suppress
from datetime import date
from fractions import Fraction

YEN, MONTHS, NTH_MONTH, THINGS = "円", "か月", "か月目", ""

_MONTH = "[かカヵヶケ箇]月"
# By the unit that a form shows: each way to write a measure of it, largest first, with its size.
# A bare 月 is no measure, since 3月 is March.
_UNITS = {
    YEN: {"円|yen": 1},
    MONTHS: {"年間?|years?|yrs?": 12, f"{_MONTH}(?:間|以内)?|months?|mos?": 1},
    NTH_MONTH: {f"{_MONTH}目?": 1},
    "日": {"年間?|years?": 365, "週間?|weeks?": 7, "日間?|days?": 1},
    "分": {"時間|hours?": 60, "分間?|minutes?|mins?": 1},
    "戸": {"戸|世帯|室|部屋|契約|件|homes?|units?": 1},
    "回": {"回(?:払い)?|件|times?|calls?": 1},
    "回線": {"回線|台|人|lines?": 1},
    "m": {"km|キロ(?:メートル)?": 1000, "m|メートル": 1},
    "MB": {"mb|メガ(?:バイト)?": 1},
    "%": {"割": 10, "%|パーセント": 1},
    THINGS: {"個|つ|件|台|本|回線|番号|番目?|契約|ライセンス|lines?": 1},
}
_NOTHING = frozenset({"なし", "無し", "ナシ", "ない", "無", "無料", "不要", "ゼロ", "none", "free"})
_UNKNOWN = re.compile(
    r"不明|未定|自動|(わ|分|判)か?(らない|りません)|\?|unknown|auto(matic)?|notsure|(i)?don['’]?tknow"
)
_ROUGHLY = re.compile(r"^(約|およそ|だいたい|about)|(くらい|ぐらい|ほど|程度|前後)$")
_KANJI_DIGITS = {digit: value for value, digit in enumerate("一二三四五六七八九", 1)}
_SCALES = {"万": 10_000, "千": 1000, "百": 100, "十": 10}
_NUMERAL = f"[0-9,.{''.join(_KANJI_DIGITS)}{''.join(_SCALES)}]{{1,24}}"
_INTEGER = re.compile(r"-?([0-9]{1,15}|[0-9]{1,3}(,[0-9]{3}){1,4})")
_DECIMAL = re.compile(r"[0-9]{1,6}\.[0-9]{1,2}")
# "3 6" is not 36.
_SPACE = re.compile(r"(?<![0-9]) | (?![0-9])")

# The first Western year of each era, by name and by initial.
_ERAS = {"令和": 2019, "R": 2019, "平成": 1989, "H": 1989}
_DATE = re.compile(
    r"(?:(?P<era>令和|平成|R|H)(?P<era_year>元|[0-9]{1,2})|(?P<year>[0-9]{4}))[-/.年]"
    r"(?P<month>[0-9]{1,2})(?:[-/.月](?P<day>[0-9]{1,2})日?|月?)"
    r"(?:\([月火水木金土日](?:曜日?)?\))?"
)
_COMPACT_DATE = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})?")
_ECHO_LENGTH = 40
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−ー", "-"))


class WrongUnitError(ValueError):
    """A quantity of something else, such as 3年 for an amount of yen."""


def normalise(text: str) -> str:
    """NFKC, so that full-width digits and half-width kana read as their usual forms."""
    return unicodedata.normalize("NFKC", text).strip()


def echoed(typed_text: object) -> str:
    """What was typed, fit to repeat in a message: short, and printable."""
    return "".join(c if c.isprintable() else "?" for c in str(typed_text)[:_ECHO_LENGTH])


def says_unknown(text: str) -> bool:
    """Blank, or a word for leaving it so: `不明`, `わからない`, `自動`, `Unknown`."""
    written = _compact(text)
    return not written or bool(_UNKNOWN.fullmatch(written))


def says_nothing(text: str) -> bool:
    """`なし`, `無料` or `none`."""
    return _compact(text) in _NOTHING


def parse_integer(text: str) -> int:
    """`３６` and `1,000` are numbers; `1_0`, `1.5` and `NaN` raise ValueError."""
    digits = normalise(text).translate(_DASHES)
    if not _INTEGER.fullmatch(digits):
        raise ValueError(text)
    return int(digits.replace(",", ""))


def parse_yen(text: str) -> int:
    """An exact amount: `5,610円`, `¥5610`, `1万5千円`, `1.5万` or `なし`."""
    return _quantity(_compact(text), YEN)


def parse_quantity(text: str, unit: str) -> int:
    """A whole number of `unit`, perhaps given roughly: `36`, `2年半` or `3年くらい` of MONTHS."""
    written = _ROUGHLY.sub("", _compact(text))
    with suppress(ValueError):
        return _quantity(written, unit)
    is_of_another = any(_reads_as(written, other) for other in _UNITS)
    raise WrongUnitError(text) if is_of_another else ValueError(text)


def _reads_as(written: str, unit: str) -> bool:
    try:
        _quantity(written, unit)
    except ValueError:
        return False
    return True


def _compact(text: str) -> str:
    return _SPACE.sub("", " ".join(normalise(text).lower().split()))


def _quantity(written: str, unit: str) -> int:
    if written in _NOTHING:
        return 0
    if unit == YEN:
        # CP932 stores the yen sign as a backslash.
        written = written.lstrip("¥\\")
    sign = -1 if written[:1].translate(_DASHES) == "-" else 1
    written = written[sign < 0 :]
    if re.fullmatch(_NUMERAL, written):
        total = _number(written, 1)
    else:
        total = _measures(written, _UNITS.get(unit) or {re.escape(_compact(unit)): 1})
    if total.denominator != 1:
        raise ValueError(written)
    return sign * int(total)


def _measures(written: str, sizes: dict[str, int]) -> Fraction:
    """`1年6か月`, `2年半` or `半年`."""
    total, rest = Fraction(0), written
    for spelling, size in sizes.items():
        if found := re.match(f"(半|{_NUMERAL})(?:{spelling})(半|と|and)?", rest):
            count = Fraction(1, 2) if found[1] == "半" else _number(found[1], size)
            total += size * (count + Fraction(found[2] == "半", 2))
            rest = rest[found.end() :]
    if rest or not written:
        raise ValueError(written)
    return total


def _number(numeral: str, size: int) -> Fraction:
    """Only what is multiplied (by `size`) may have decimals: in 5.000 the point may be a comma."""
    for mark, scale in _SCALES.items():
        head, found, tail = numeral.partition(mark)
        if found:
            count = _number(head, 1 if tail else scale) if head or mark == "万" else Fraction(1)
            rest = _number(tail, 1) if tail else 0
            # In speech, 1万5 is 15,000.
            if rest >= scale or (scale >= 1000 and 0 < rest < 10):
                raise ValueError(numeral)
            return count * scale + rest
    if size > 1 and _DECIMAL.fullmatch(numeral):
        return Fraction(numeral)
    return Fraction(_KANJI_DIGITS.get(numeral) or parse_integer(numeral))


def parse_date(text: str) -> date:
    """`2027-01-15`, `２０２７/１/１５`, `20270115`, `2027年1月15日`, `令和9年1月15日` or `R9.1.15`."""
    year, month, day = _date_parts(text)
    if day is None:
        raise ValueError(text)
    return date(year, month, day)


def parse_month(text: str) -> date:
    """The first day of a month typed as `2027-01`, `202701` or `2027年1月`, or of a date's month."""
    year, month, day = _date_parts(text)
    return date(year, month, 1 if day is None else day).replace(day=1)


def is_month_alone(text: str) -> bool:
    """Whether it names a month, and no day of it."""
    try:
        parse_month(text)
    except ValueError:
        return False
    return _date_parts(text)[2] is None


def _date_parts(text: str) -> tuple[int, int, int | None]:
    written = "".join(normalise(text).translate(_DASHES).upper().split())
    if compact := _COMPACT_DATE.fullmatch(written):
        return int(compact[1]), int(compact[2]), int(compact[3]) if compact[3] else None
    parts = _DATE.fullmatch(written)
    if parts is None:
        raise ValueError(text)
    if parts["era"]:
        year_of_era = 1 if parts["era_year"] == "元" else int(parts["era_year"])
        if year_of_era == 0:
            raise ValueError(text)
        year = _ERAS[parts["era"]] + year_of_era - 1
    else:
        year = int(parts["year"])
    return year, int(parts["month"]), int(parts["day"]) if parts["day"] else None
