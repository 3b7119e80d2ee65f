"""What a line that is kept has cost by any month, however far off."""

from datetime import date
from itertools import accumulate

from webquote.engine.bills import Bill, Exit
from webquote.engine.fees import Fee
from webquote.engine.months import Month
from webquote.engine.reductions import Reduction
from webquote.engine.schedule import Contract, keep
from webquote.quoting import figures


def _settled_month(contract: Contract) -> Month:
    """From this month on, no rule changes the bill."""
    start = contract.start
    rules: tuple[Fee | Reduction, ...] = (*contract.fees, *contract.reductions)
    days: list[date] = [start, *contract.tax.change_dates]
    turning = [month for rule in rules for month in rule.turning_months(start)]
    return max([*turning, *map(Month.of, days)]) + 1


class Ledger:
    """Counts from the bill of `since`. `bill` and `leaving` reach at least as far as `through`.

    A `set_discount` comes off the household's spending each month, from the line's month `from_month`.
    """

    def __init__(
        self,
        contract: Contract,
        since: Month,
        through: Month | None = None,
        set_discount: int = 0,
        from_month: int = 1,
    ) -> None:
        self._first = Month.of(contract.start)
        self._set_discount = set_discount
        self._discounted_from = max(since, self._first + (from_month - 1))
        self.settled = max(_settled_month(contract), self._discounted_from)
        last = max(self.settled, through or since)
        self._schedule = keep(contract, last - self._first + 1)
        self._paid = list(accumulate([bill.total for bill in self._schedule.bills], initial=0))
        self._paid_before = self._paid[max(0, since - self._first)]

    @property
    def settled_bill(self) -> int:
        """What each month costs the household from `settled` on."""
        return self._schedule.bills[-1].total - self._set_discount

    def _off_mobile_bills(self, month: Month) -> int:
        return self._set_discount * max(0, month - self._discounted_from + 1)

    def bill(self, month: Month) -> Bill:
        return self._schedule.bills[month - self._first]

    def leaving(self, month: Month) -> Exit:
        return self._schedule.exits[month - self._first]

    def spent_on_leaving(self, leaving: Exit) -> int:
        return leaving.total - self._paid_before - self._off_mobile_bills(Month.of(leaving.date))

    def spent_by(self, month: Month) -> int:
        """The bills through `month`, and the works still unpaid then, which are owed in any case."""
        position = month - self._first
        known = min(position, len(self._schedule.bills) - 1)
        billed = self._paid[known + 1] + (position - known) * self._schedule.bills[-1].total
        return (
            billed
            - self._paid_before
            - self._off_mobile_bills(month)
            + _unpaid_works(self._schedule.exits[known])
        )


def _unpaid_works(leaving: Exit) -> int:
    if any(line.item.group == "works" for line in leaving.termination):
        return figures.exit_cost(leaving).works
    return 0
