"""Which days of a month a recurring fee is owed for."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from webquote.engine.months import DAY, Month


@dataclass(frozen=True, slots=True)
class Period:
    """A tariff's rule for the first and last months of a fee.

    `short_stay` is what is owed when billing would begin and end in one month ("whole-month"), or
    when the start and end dates leave no billed day ("one-day"). With `whole_last_month`, only
    the first month is prorated.
    """

    begins_next_day: bool = False
    skips_first_month: bool = False
    bills_end_date: bool = True
    prorated: bool = True
    short_stay: Literal["whole-month", "one-day"] = "one-day"
    whole_last_month: bool = False

    def begins(self, start: date) -> date:
        return start + DAY if self.begins_next_day else start

    def days_owed(self, start: date, month: Month, end: date | None) -> tuple[date, date] | None:
        """The first and last day owed in `month`. `end` is given only in the month of cancelling."""
        begins = self.begins(start)
        if end is not None and self.short_stay == "whole-month" and begins >= month.first:
            return month.first, month.last
        if end == start:
            first = last = start
        elif self.skips_first_month and begins >= month.first:
            return None
        else:
            first = max(begins, month.first)
            last = month.last if end is None else end if self.bills_end_date else end - DAY
        if first > last:
            return None
        if not self.prorated:
            return month.first, month.last
        return first, month.last if self.whole_last_month else last

    def first_day_not_owed(self, start: date, month: Month, end: date) -> date:
        owed = self.days_owed(start, month, end)
        return owed[1] + DAY if owed else end

    def turning_months(self, start: date) -> list[Month]:
        first = Month.of(self.begins(start))
        return [first, first + 1]
