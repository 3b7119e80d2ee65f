"""Takes a figure from a quote, with the lines that make it up."""

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import NamedTuple, assert_never

from webquote.catalog.compiler import Unpriced
from webquote.catalog.request import MAX_MONTHS
from webquote.engine.bills import Bill, Line
from webquote.marketing.price_check.figure_names import SUMS, Figure
from webquote.quoting import figures
from webquote.quoting.price_list import Quote

# Leaving now is within any term of a year or more, and past the short minimum periods.
FEE_MONTH = 12

LineTest = Callable[[Line], bool]


class Part(NamedTuple):
    """The lines that count, as a bill of their own, in each month from `first` to `last`."""

    first: int
    last: int
    bill: Bill

    @property
    def months(self) -> int:
        return self.last - self.first + 1

    @property
    def label(self) -> str:
        return f"{self.first}か月目" if self.months == 1 else f"{self.first}〜{self.last}か月目"


class Measure(NamedTuple):
    """A figure with tax. It leaves out what is `unpriced`."""

    figure: Figure
    parts: tuple[Part, ...]
    unpriced: tuple[Unpriced, ...] = ()
    cashback: int = 0

    @property
    def is_sum(self) -> bool:
        return self.figure.kind in SUMS

    @property
    def is_unknown(self) -> bool:
        return bool(self.unpriced) and not any(part.bill.lines for part in self.parts)

    @property
    def amount(self) -> int:
        return self.amounts[0]

    @property
    def amounts(self) -> list[int]:
        """More than one where a monthly figure changes within its months."""
        return self.recounted(lambda bill: bill.total)

    @property
    def lines(self) -> list[Line]:
        return [line for part in self.parts for line in part.bill.lines]

    def recounted(self, count: Callable[[Bill], int]) -> list[int]:
        """The amounts if each bill came to `count(bill)`."""
        if self.figure.kind == "cashback":
            return [self.cashback]
        if not self.is_sum:
            return list(dict.fromkeys([count(part.bill) for part in self.parts]))
        total = sum([count(part.bill) * part.months for part in self.parts]) - self.cashback
        return [total // self.figure.last if self.figure.kind == "effective" else total]


def months_needed(figure: Figure) -> int:
    """Few different lengths, so that most figures of a plan share one quote."""
    return next(months for months in (FEE_MONTH, 37, MAX_MONTHS) if months >= figure.last)


def measure(quote: Quote, figure: Figure) -> Measure:
    bills = quote.schedule.bills

    def unpriced(*timings: str, groups: tuple[str, ...] = ()) -> tuple[Unpriced, ...]:
        return tuple(
            entry
            for entry in quote.order.unpriced
            if entry.timing in timings and (not groups or entry.item.group in groups)
        )

    def runs(first: int, last: int, counts: LineTest) -> tuple[Part, ...]:
        return _runs(bills[first - 1 : last], first, counts)

    match figure.kind:
        case "monthly" | "regular":
            first = figure.first or figures.usual_step(figures.steps(bills[:FEE_MONTH])).from_month
            return Measure(
                figure, runs(first, figure.last or first, _is_monthly), unpriced("monthly")
            )
        case "initial":
            return Measure(figure, runs(1, 1, figures.is_initial), unpriced("initial"))
        case "sign-up" | "works":
            group = figure.kind
            parts = runs(1, 1, lambda line: figures.is_initial(line) and line.item.group == group)
            return Measure(figure, parts, unpriced("initial", groups=(group,)))
        case "first-instalment" | "instalment":
            due = [
                n
                for n, bill in enumerate(bills[:FEE_MONTH], 1)
                if any(map(_is_instalment, bill.lines))
            ]
            month = due[-1 if figure.kind == "instalment" else 0] if due else 2
            unknown = unpriced("initial", "exit", groups=("works",))
            return Measure(figure, runs(month, month, _is_instalment), unknown)
        case "fee" | "exit":
            return _on_leaving(quote, figure)
        case "total" | "net-total" | "effective":
            cashback = 0 if figure.kind == "total" else quote.cashback(figure.last)
            parts = runs(1, figure.last, lambda line: True)
            return Measure(figure, parts, unpriced("initial", "monthly"), cashback)
        case "cashback":
            return Measure(figure, (), cashback=quote.cashback(MAX_MONTHS))
        case _:
            assert_never(figure.kind)


def _is_monthly(line: Line) -> bool:
    """Carriers advertise a monthly price without the statutory levies."""
    return line.kind != "levy" and not figures.is_initial(line)


def _is_instalment(line: Line) -> bool:
    return line.kind == "instalment"


def _runs(bills: Iterable[Bill], first: int, counts: LineTest) -> tuple[Part, ...]:
    parts = []
    for _, equal in groupby(bills, key=lambda bill: (bill.lines, bill.tax_percent)):
        bill, *others = equal
        lines = tuple(filter(counts, bill.lines))
        total = figures.sum_with_tax(lines, bill.tax_percent)
        parts.append(Part(first, first + len(others), _bill_of(bill, lines, total)))
        first += 1 + len(others)
    return tuple(parts)


def _on_leaving(quote: Quote, figure: Figure) -> Measure:
    month = figure.last or FEE_MONTH
    leaving = quote.schedule.exits[month - 1]
    apart = ("works", "removal") if figure.kind == "fee" else ()
    lines = tuple(
        line
        for line in leaving.bill.lines
        if line.kind == "termination" and line.item.group not in apart
    )
    total = figures.exit_cost(leaving).fee if apart else leaving.charges
    unpriced = [u for u in quote.order.unpriced if u.timing == "exit" and u.item.group not in apart]
    return Measure(
        figure, (Part(month, month, _bill_of(leaving.bill, lines, total)),), tuple(unpriced)
    )


def _bill_of(whole: Bill, lines: tuple[Line, ...], total: int) -> Bill:
    tax = total - sum([line.amount for line in lines])
    return Bill(whole.month, lines, whole.tax_percent, tax, total)
