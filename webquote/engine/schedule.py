"""Runs a contract's rules month by month.

A bill is worked out only in the months at which some rule says that it may change; the months
between share its lines. So time grows with the months, and not with months × rules.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from itertools import repeat

from webquote.engine.bills import Bill, Charges, Exit, Line, Schedule, Window
from webquote.engine.exits import Departure, ExitRule, UnpaidBalance
from webquote.engine.fees import Fee, Instalments, Recurring
from webquote.engine.money import Rate
from webquote.engine.months import DAY, Month, months_from
from webquote.engine.reductions import Discount, Reduction, Remainders, TermDiscount

# Makes a named tuple in a third of its constructor's time, for the two made every month.
_new = tuple.__new__


@dataclass(frozen=True, slots=True)
class Contract:
    """Everything that decides the bills. `tax` is a percentage."""

    start: date
    tax: Rate
    fees: tuple[Fee, ...] = ()
    reductions: tuple[Reduction, ...] = ()
    exit_rules: tuple[ExitRule, ...] = ()


class _Biller:
    def __init__(self, contract: Contract) -> None:
        self.contract = contract
        self.reductions = sorted(contract.reductions, key=lambda reduction: reduction.order)
        rules: tuple[Fee | Reduction, ...] = (*contract.fees, *contract.reductions)
        self.turning = {
            month.index for rule in rules for month in rule.turning_months(contract.start)
        }
        self.turning.update(
            Month.of(day).index for day in contract.tax.change_dates if day > contract.start
        )
        self.turning.add(Month.of(contract.start).index)

    def charges(self, month: Month, end: date | None) -> tuple[Charges, int]:
        """A month's charges, and what a `TermDiscount` takes off them."""
        start = self.contract.start
        lines: list[Line] = []
        for fee in self.contract.fees:
            lines += fee.lines(start, month, end)
        term_discount = 0
        if self.reductions:
            left = Remainders(lines)
            for reduction in self.reductions:
                if line := reduction.line(start, month, end, left):
                    lines.append(line)
                    if isinstance(reduction, TermDiscount):
                        term_discount -= line.amount
        return Charges.of(tuple(lines), self.contract.tax.yen_on(month.last)), term_discount

    def exits(
        self, departures: list[Departure], closings: list[Charges], paid: Iterable[int]
    ) -> list[Exit]:
        """`paid` is the sum of the bills before each departure's."""
        contract = self.contract
        balances = [UnpaidBalance(fee) for fee in contract.fees if isinstance(fee, Instalments)]
        columns = [
            rule.lines(contract.start, departures) for rule in (*contract.exit_rules, *balances)
        ]
        owed = zip(*columns, strict=True) if columns else repeat(())
        exits = []
        previous_closing, previous_lines = None, None
        for (end, _, _), closing, before, lines in zip(
            departures, closings, paid, owed, strict=False
        ):
            if closing is not previous_closing or lines != previous_lines:
                previous_closing, previous_lines = closing, lines
                termination = tuple(filter(None, lines))
                leaving = Charges.of(termination, closing.tax_percent)
                charges, last_bill = leaving.total, closing.plus(leaving).total
            exits.append(_new(Exit, (end, charges, before + last_bill, closing, termination)))
        return exits


def _last_day_matters(contract: Contract) -> bool:
    """Whether cancelling on a month's last day, past a short stay, changes that month's fees."""
    return any(
        isinstance(fee, Recurring) and not fee.period.bills_end_date for fee in contract.fees
    ) or any(isinstance(rule, Discount) and rule.skips_end_month for rule in contract.reductions)


def keep(contract: Contract, months: int) -> Schedule:
    """The first `months` bills of a line that is kept, and the cost of leaving as each one ends."""
    biller = _Biller(contract)
    turning = biller.turning
    short_stay_until = Month.of(contract.start + DAY).index
    last_day_matters = _last_day_matters(contract)
    bills, closings, departures, paid = [], [], [], [0]
    term_discounts = 0
    for month in months_from(Month.of(contract.start), months):
        if month.index in turning:
            charges, term_discount = kept = biller.charges(month, None)
            _, lines, percent, tax, total = charges.bill(month)
            closing_by_length: dict[int, tuple[Charges, int]] = {}
        if month.index <= short_stay_until:
            closing = biller.charges(month, month.last)
        elif last_day_matters:
            if month.days not in closing_by_length:
                closing_by_length[month.days] = biller.charges(month, month.last)
            closing = closing_by_length[month.days]
        else:
            closing = kept
        bills.append(_new(Bill, (month, lines, percent, tax, total)))
        closings.append(closing[0])
        departures.append((month.last, month, term_discounts + closing[1]))
        paid.append(paid[-1] + total)
        term_discounts += term_discount
    return Schedule(tuple(bills), paid[-1], tuple(biller.exits(departures, closings, paid)))


def cancel(contract: Contract, end: date) -> Schedule:
    """Every bill of a line that is cancelled on `end`."""
    biller = _Biller(contract)
    first, last = Month.of(contract.start), Month.of(end)
    bills = []
    term_discounts = 0
    for month in months_from(first, last - first):
        if month.index in biller.turning:
            charges, term_discount = biller.charges(month, None)
        bills.append(charges.bill(month))
        term_discounts += term_discount
    closing, term_discount = biller.charges(last, end)
    paid = sum([bill.total for bill in bills])
    (leaving,) = biller.exits([(end, last, term_discounts + term_discount)], [closing], [paid])
    return Schedule((*bills, leaving.bill), leaving.total, ())


def free_windows(contract: Contract, horizon: date) -> list[Window]:
    """The runs of days, beginning by `horizon`, on which no term or minimum period binds."""
    spans = sorted(s for rule in contract.exit_rules for s in rule.binding(contract.start, horizon))
    windows = []
    free_from = contract.start
    for first, last in spans:
        if first > free_from:
            windows.append(Window(free_from, first - DAY))
        free_from = max(free_from, last + DAY)
    windows.append(Window(free_from, None))
    return [window for window in windows if window.first <= horizon]
