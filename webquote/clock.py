"""Japan's time and working days. Call through the module (`clock.today()`), so tests can set it."""

from datetime import date, datetime, timedelta, timezone
from functools import lru_cache

import jpholiday

# Japan has no daylight saving, so a fixed offset needs no time-zone database.
JAPAN = timezone(timedelta(hours=9), "JST")


def now() -> datetime:
    return datetime.now(JAPAN)


def today() -> date:
    return now().date()


def is_year_end(day: date) -> bool:
    """29 December to 3 January."""
    return (day.month, day.day) >= (12, 29) or (day.month, day.day) <= (1, 3)


def is_working_day(day: date) -> bool:
    return day.weekday() < 5 and not is_year_end(day) and not _is_holiday(day)


@lru_cache(maxsize=4096)
def _is_holiday(day: date) -> bool:
    return bool(jpholiday.is_holiday(day))


def working_day_from(day: date) -> date:
    while not is_working_day(day):
        day += timedelta(days=1)
    return day
