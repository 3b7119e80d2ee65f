"""Discounts whose amount follows the days owed in a month."""

from dataclasses import dataclass, field
from datetime import date

from webquote.engine.bills import Line
from webquote.engine.money import Exact, prorate
from webquote.engine.months import Month
from webquote.engine.periods import Period
from webquote.engine.reductions import Discount, Remainders
from webquote.engine.words import Text, Words


@dataclass(frozen=True, slots=True)
class _DayCounting(Discount):
    """Works out its amount from the days that `period`, its targets', owes in the month."""

    period: Period = field(default_factory=Period)

    def line(self, start: date, month: Month, end: date | None, left: Remainders) -> Line | None:
        owed = self.period.days_owed(start, month, end)
        if owed is None or not self._runs_in(start, month, end):
            return None
        fees = left.total(self.targets)
        amount, working = self._for_days(fees, *owed, month)
        amount = min(amount, fees)
        if amount <= 0:
            return None
        left.take(self.targets, amount)
        return Line.of(self.item, "discount", -amount, working)

    def _for_days(self, fees: Exact, first: date, last: date, month: Month) -> tuple[Exact, Words]:
        raise NotImplementedError


@dataclass(frozen=True, slots=True)
class ProratedOnLeaving(_DayCounting):
    """The month of cancelling gets `rate` for the days up to the end, rounded up."""

    def _for_days(self, fees: Exact, first: date, last: date, month: Month) -> tuple[Exact, Words]:
        price = self.rate.exact_on(first)
        amount = -(-price * last.day // month.days)
        if last == month.last or amount > fees:
            return self._amount(first, fees)
        return amount, Text(
            "{price:,}円 × {days}日 ÷ {of}日（切り上げ）", price=price, days=last.day, of=month.days
        )


@dataclass(frozen=True, slots=True)
class DownToPrice(_DayCounting):
    """Takes off whatever the targets cost above `rate`."""

    def _for_days(self, fees: Exact, first: date, last: date, month: Month) -> tuple[Exact, Words]:
        price, days = self.rate.exact_on(first), (last - first).days + 1
        if days < month.days:
            price = prorate(price, days, month.days)
        return fees - price, Text("合計{fees:,}円を{cap:,}円に", fees=fees, cap=price)
