"""Calendar arithmetic and the ledger that the reference calculators fill."""

from calendar import monthrange
from collections import Counter, defaultdict
from datetime import date, timedelta

import jpholiday

DAY = timedelta(1)


def month_of(day):
    return day.year * 12 + day.month - 1


def first_day(month):
    return date(month // 12, month % 12 + 1, 1)


def length(month):
    return monthrange(month // 12, month % 12 + 1)[1]


def last_day(month):
    return first_day(month + 1) - DAY


def days(first, last):
    return [first + DAY * n for n in range((last - first).days + 1)]


def whole(month):
    return days(first_day(month), last_day(month))


def period_end(start, months):
    month = month_of(start) + months
    return (
        last_day(month) if start.day > length(month) else first_day(month) + DAY * (start.day - 2)
    )


def prorated(price, billed):
    """{month: yen} for the days in `billed`. `price` is monthly, or a function of the month."""
    counts = Counter(map(month_of, billed))
    return {m: (price(m) if callable(price) else price) * n // length(m) for m, n in counts.items()}


def is_year_end(day):
    return (day.month, day.day) >= (12, 29) or (day.month, day.day) <= (1, 3)


def is_day_off(day):
    return day.weekday() >= 5 or is_year_end(day) or jpholiday.is_holiday(day)


def stay(rng, earliest_year=2027):
    """A start and either `months` or `end`, leaning towards month ends and the edges of terms."""
    month = rng.randrange(earliest_year * 12, (earliest_year + 2) * 12)
    start = rng.choice([first_day(month), last_day(month), *rng.sample(whole(month), 3)])
    if rng.random() < 0.1:
        start = rng.choice(days(date(earliest_year, 12, 27), date(earliest_year + 1, 1, 4)))
    if rng.random() < 0.25:
        return {"start": start.isoformat(), "months": rng.choice([1, 2, 3, 14, 27, 40, 75])}
    later = rng.choice(
        [0, 0, 1, 1, 2, 5, 6, 11, 12, 13, 22, 23, 24, 25, 26, 35, 36, 37, 38, 48, 60, 72]
    )
    month = month_of(start) + later
    edge = period_end(start, later)
    ends = [first_day(month), last_day(month), last_day(month) - DAY, rng.choice(whole(month))]
    end = rng.choice([*ends, edge - DAY, edge, edge + DAY, edge + 2 * DAY])
    return {"start": start.isoformat(), "end": max(start, end).isoformat()}


class Ledger:
    """Yen before tax by month and kind. A kept line's `end` lies beyond the last bill."""

    def __init__(self, request):
        self.start = date.fromisoformat(request["start"])
        self.applied = date.fromisoformat(request.get("applied", "2026-12-20"))
        self.first = month_of(self.start)
        self.cancelled = "end" in request
        if self.cancelled:
            self.end = date.fromisoformat(request["end"])
            self.last = month_of(self.end)
        else:
            self.last = self.first + request["months"] - 1
            self.end = last_day(self.last + 2)
        self.months = range(self.first, self.last + 1)
        self._amounts = defaultdict(Counter)
        self._untaxed = Counter()

    def add(self, kind, by_month, taxable=True):
        for month, amount in by_month.items():
            self._amounts[month][kind] += amount
            self._untaxed[month] += 0 if taxable else amount

    def once(self, amount):
        self.add("initial", {self.first: amount})

    def on_leaving(self, amount, taxable=True):
        if self.cancelled:
            self.add("termination", {self.last: amount}, taxable)

    def spread(self, instalments, first_month):
        self.add("instalment", dict(enumerate(instalments, first_month)))
        self.on_leaving(sum(instalments[max(0, self.last - first_month + 1) :]))

    def bills(self):
        """{"2027-01": {kind: yen, "total": yen with tax}}."""
        bills = {}
        for month in self.months:
            kinds = self._amounts[month]
            net = sum(kinds.values())
            tax = (net - self._untaxed[month]) // 10
            bills[first_day(month).isoformat()[:7]] = Counter(kinds, total=net + tax)
        return bills
