from datetime import date, timedelta

import pytest

from webquote import clock

REAL_NOW = clock.now


def test_the_time_is_japans():
    assert REAL_NOW().utcoffset() == timedelta(hours=9)


@pytest.mark.parametrize(
    ("day", "working"),
    [
        pytest.param(date(2026, 12, 28), date(2026, 12, 28), id="a working day is itself"),
        pytest.param(date(2026, 12, 29), date(2027, 1, 4), id="the year's end"),
        pytest.param(date(2027, 1, 9), date(2027, 1, 12), id="a weekend and Coming of Age Day"),
        pytest.param(date(2027, 3, 21), date(2027, 3, 23), id="a Sunday holiday's substitute"),
    ],
)
def test_the_next_working_day(day, working):
    assert clock.working_day_from(day) == working
