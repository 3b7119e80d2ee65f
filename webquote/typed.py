"""Reads numbers and dates as people type them in Japan."""

import re
import unicodedata
from datetime import date

# The first Western year of each era, by name and by initial.
_ERAS = {"令和": 2019, "R": 2019, "平成": 1989, "H": 1989}
_INTEGER = re.compile(r"-?([0-9]{1,15}|[0-9]{1,3}(,[0-9]{3}){1,4})")
_DATE = re.compile(
    r"(?:(?P<era>令和|平成|R|H)(?P<era_year>元|[0-9]{1,2})|(?P<year>[0-9]{4}))[-/.年]"
    r"(?P<month>[0-9]{1,2})(?:[-/.月](?P<day>[0-9]{1,2})日?|月?)"
    r"(?:\([月火水木金土日](?:曜日?)?\))?"
)
_COMPACT_DATE = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")
_ECHO_LENGTH = 40
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—―−ー", "-"))


def normalise(text: str) -> str:
    """NFKC, so that full-width digits and half-width kana read as their usual forms."""
    return unicodedata.normalize("NFKC", text).strip()


def echoed(typed_text: object) -> str:
    """What was typed, fit to repeat in a message: short, and printable."""
    return "".join(c if c.isprintable() else "?" for c in str(typed_text)[:_ECHO_LENGTH])


def parse_integer(text: str) -> int:
    """`３６` and `1,000` are numbers; `1_0`, `1.5` and `NaN` raise ValueError."""
    digits = normalise(text).translate(_DASHES)
    if not _INTEGER.fullmatch(digits):
        raise ValueError(text)
    return int(digits.replace(",", ""))


def parse_yen(text: str) -> int:
    """An integer with an optional `円` or yen sign, which CP932 stores as a backslash."""
    return parse_integer(normalise(text).lstrip("¥\\").removesuffix("円"))


def parse_date(text: str) -> date:
    """`2027-01-15`, `２０２７/１/１５`, `20270115`, `2027年1月15日`, `令和9年1月15日` or `R9.1.15`."""
    year, month, day = _date_parts(text)
    if day is None:
        raise ValueError(text)
    return date(year, month, day)


def parse_month(text: str) -> date:
    """The first day of a month typed as `2027-01` or `2027年1月`, or of a whole date's month."""
    year, month, day = _date_parts(text)
    return date(year, month, 1 if day is None else day).replace(day=1)


def _date_parts(text: str) -> tuple[int, int, int | None]:
    written = "".join(normalise(text).translate(_DASHES).upper().split())
    if compact := _COMPACT_DATE.fullmatch(written):
        return int(compact[1]), int(compact[2]), int(compact[3])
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
