"""A clock that stands still until a test moves it."""

from datetime import date, datetime, time, timedelta

from webquote.clock import JAPAN

START = datetime(2026, 12, 20, 10, 0, tzinfo=JAPAN)


class Clock:
    def __init__(self):
        self.now = START

    def set(self, moment: date | datetime):
        """A date means ten in the morning of that day, in Japan."""
        if not isinstance(moment, datetime):
            moment = datetime.combine(moment, time(10), JAPAN)
        self.now = moment.astimezone(JAPAN)

    def advance(self, **duration):
        self.now += timedelta(**duration)
