"""Runs a contract's rules month by month.

A bill is worked out only in the months at which some rule says that it may change; the months
between share its lines. So time grows with the months, and not with months × rules.
"""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from webquote.engine.bills import Bill, Exit, Line, Schedule, Window
from webquote.engine.exits import Departure, ExitRule, UnpaidBalance
from webquote.engine.fees import Fee, Instalments, Recurring
from webquote.engine.money import Rate, percent_of
from webquote.engine.months import DAY, Month
from webquote.engine.reductions import Reduction, Remainders, TermDiscount


@dataclass(frozen=True, slots=True)
class Contract:
    """Everything that decides the bills. `tax` is a percentage."""

    start: date
    tax: Rate
    fees: tuple[Fee, ...] = ()
    reductions: tuple[Reduction, ...] = ()
    exit_rules: tuple[ExitRule, ...] = ()


class _Charges(NamedTuple):
    """A month's lines before any termination charge, and their sums."""

    lines: tuple[Line, ...]
    taxable: int
    untaxed: int
    term_discount: int
    tax_percent: int

    def bill(self, month: Month) -> Bill:
        tax = percent_of(self.taxable, self.tax_percent)
        return Bill(month, self.lines, self.tax_percent, tax, self.taxable + self.untaxed + tax)


class _Biller:
    def __init__(self, contract: Contract) -> None:
        self.contract = contract
        self.reductions = sorted(contract.reductions, key=lambda reduction: reduction.order)
        balances = [UnpaidBalance(fee) for fee in contract.fees if isinstance(fee, Instalments)]
        self.exit_rules = (*contract.exit_rules, *balances)
        rules: tuple[Fee | Reduction, ...] = (*contract.fees, *contract.reductions)
        self.turning = {
            month.index for rule in rules for month in rule.turning_months(contract.start)
        }
        self.turning.update(Month.of(day).index for day in contract.tax.change_dates)

    def charges(self, month: Month, end: date | None) -> _Charges:
        start = self.contract.start
        lines = [line for fee in self.contract.fees for line in fee.lines(start, month, end)]
        left = Remainders(lines)
        term_discount = 0
        for reduction in self.reductions:
            if line := reduction.line(start, month, end, left):
                lines.append(line)
                if isinstance(reduction, TermDiscount):
                    term_discount -= line.amount
        taxable = sum([line.amount for line in lines if line.item.taxable])
        untaxed = sum([line.amount for line in lines]) - taxable
        return _Charges(
            tuple(lines), taxable, untaxed, term_discount, self.contract.tax.yen_on(month.last)
        )

    def leave(
        self, end: date, month: Month, charges: _Charges, paid: int, term_discounts: int
    ) -> Exit:
        """`paid` and `term_discounts` are the sums of the bills before `month`."""
        lines, taxable, untaxed, term_discount, percent = charges
        departure = Departure(self.contract.start, end, month, term_discounts + term_discount)
        exit_taxable = exit_untaxed = 0
        for rule in self.exit_rules:
            if line := rule.line(departure):
                lines += (line,)
                if line.item.taxable:
                    exit_taxable += line.amount
                else:
                    exit_untaxed += line.amount
        tax = percent_of(taxable + exit_taxable, percent)
        total = taxable + untaxed + exit_taxable + exit_untaxed + tax
        exit_charges = exit_taxable + exit_untaxed + percent_of(exit_taxable, percent)
        return Exit(end, exit_charges, paid + total, Bill(month, lines, percent, tax, total))


def keep(contract: Contract, months: int) -> Schedule:
    """The first `months` bills of a line that is kept, and the cost of leaving as each one ends."""
    biller = _Biller(contract)
    first = Month.of(contract.start)
    # Leaving on a month's last day changes its fees only in a short stay, or if that day is unbilled.
    short_stay_until = Month.of(contract.start + DAY).index
    last_day_unbilled = any(
        isinstance(fee, Recurring) and not fee.period.bills_end_date for fee in contract.fees
    )
    bills, exits = [], []
    paid = term_discounts = 0
    closing_by_length: dict[int, _Charges] = {}
    for offset in range(months):
        month = first + offset
        if offset == 0 or month.index in biller.turning:
            charges = biller.charges(month, None)
            bill = charges.bill(month)
            closing_by_length.clear()
        else:
            bill = Bill(month, *bill[1:])
        if month.index <= short_stay_until:
            closing = biller.charges(month, month.last)
        elif last_day_unbilled:
            if month.days not in closing_by_length:
                closing_by_length[month.days] = biller.charges(month, month.last)
            closing = closing_by_length[month.days]
        else:
            closing = charges
        bills.append(bill)
        exits.append(biller.leave(month.last, month, closing, paid, term_discounts))
        paid += bill.total
        term_discounts += charges.term_discount
    return Schedule(tuple(bills), paid, tuple(exits))


def cancel(contract: Contract, end: date) -> Schedule:
    """Every bill of a line that is cancelled on `end`."""
    biller = _Biller(contract)
    first, last = Month.of(contract.start), Month.of(end)
    bills = []
    term_discounts = 0
    for offset in range(last - first):
        month = first + offset
        if offset == 0 or month.index in biller.turning:
            charges = biller.charges(month, None)
        bills.append(charges.bill(month))
        term_discounts += charges.term_discount
    paid = sum(bill.total for bill in bills)
    leaving = biller.leave(end, last, biller.charges(last, end), paid, term_discounts)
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
