from datetime import date

import pytest

from webquote.engine.money import Rate, percent_of, prorate, with_tax
from webquote.engine.months import Month, last_day_of_period
from webquote.engine.periods import Period

NEXT_DAY_OR_WHOLE = Period(begins_next_day=True, short_stay="whole-month")
NEXT_DAY = Period(begins_next_day=True)
UNTIL_THE_EVE = Period(bills_end_date=False)
FROM_NEXT_MONTH = Period(
    begins_next_day=True, skips_first_month=True, prorated=False, short_stay="whole-month"
)


def test_months_run_across_a_year_end_into_a_leap_february():
    december = Month.of(date(2027, 12, 31))
    february = december + 2
    assert (str(february), february.days, february.last) == ("2028-02", 29, date(2028, 2, 29))
    assert february - december == 2


@pytest.mark.parametrize(
    ("start", "months", "last"),
    [
        ("2027-03-10", 2, "2027-05-09"),
        ("2027-03-01", 12, "2028-02-29"),
        ("2027-12-29", 2, "2028-02-28"),
        ("2027-12-30", 2, "2028-02-29"),
        ("2026-12-31", 2, "2027-02-28"),
        ("2028-02-29", 12, "2029-02-28"),
        ("2028-02-29", 48, "2032-02-28"),
    ],
)
def test_a_period_ends_on_the_eve_of_its_date_or_with_a_shorter_month(start, months, last):
    assert last_day_of_period(date.fromisoformat(start), months) == date.fromisoformat(last)


@pytest.mark.parametrize(
    ("period", "start", "end", "owed"),
    [
        pytest.param(NEXT_DAY, (4, 10), None, (11, 30), id="from the day after the start"),
        pytest.param(NEXT_DAY, (4, 30), None, None, id="nothing after a start on the last day"),
        pytest.param(NEXT_DAY, (4, 30), 30, (30, 30), id="one day for a stay of one day"),
        pytest.param(NEXT_DAY_OR_WHOLE, (4, 10), 12, (1, 30), id="a short stay owes the month"),
        pytest.param(NEXT_DAY_OR_WHOLE, (3, 31), 1, (1, 30), id="as does one billed in one month"),
        pytest.param(NEXT_DAY_OR_WHOLE, (3, 30), 1, (1, 1), id="but not one billed in two"),
        pytest.param(UNTIL_THE_EVE, (3, 10), 12, (1, 11), id="the end date may be unbilled"),
        pytest.param(UNTIL_THE_EVE, (3, 10), 1, None, id="then an end on the 1st owes nothing"),
        pytest.param(FROM_NEXT_MONTH, (3, 31), None, None, id="an add-on skips its first month"),
        pytest.param(FROM_NEXT_MONTH, (3, 30), 2, (1, 30), id="and owes its last month whole"),
    ],
)
def test_the_days_owed_in_april(period, start, end, owed):
    april = Month.of(date(2027, 4, 1))
    days = period.days_owed(date(2027, *start), april, end and date(2027, 4, end))
    assert (days and tuple(day.day for day in days)) == owed


def test_money_is_rounded_toward_zero():
    assert (prorate(5200, 16, 31), prorate(-2000, 16, 31)) == (2683, -1032)
    assert (percent_of(999, 35), with_tax(4055, 10)) == (349, 4460)


def test_a_rate_changes_on_its_date():
    rate = Rate(8, ((date(2019, 10, 1), 10),))
    assert (rate.on(date(2019, 9, 30)), rate.on(date(2019, 10, 1))) == (8, 10)
