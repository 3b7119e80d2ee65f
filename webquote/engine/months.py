"""Calendar months, and periods counted in them."""

from calendar import monthrange
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache

DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True, order=True)
class Month:
    """A calendar month. `month + 1` is the next one; `later - earlier` counts the months between."""

    index: int
    first: date = field(compare=False)
    last: date = field(compare=False)
    days: int = field(compare=False)
    iso: str = field(compare=False)

    @staticmethod
    def of(day: date) -> "Month":
        return _month_at(day.year * 12 + day.month - 1)

    def __add__(self, months: int) -> "Month":
        return _month_at(self.index + months)

    def __sub__(self, other: "Month") -> int:
        return self.index - other.index

    def __str__(self) -> str:
        return self.iso


@cache
def _month_at(index: int) -> Month:
    year, number = index // 12, index % 12 + 1
    days = monthrange(year, number)[1]
    return Month(
        index, date(year, number, 1), date(year, number, days), days, f"{year}-{number:02}"
    )


def months_from(first: Month, count: int) -> list[Month]:
    return list(map(_month_at, range(first.index, first.index + count)))


def last_day_of_period(start: date, months: int) -> date:
    """The day before the same date `months` on, or that month's last day if it has no such date."""
    month = Month.of(start) + months
    if start.day > month.days:
        return month.last
    return month.first.replace(day=start.day) - DAY
