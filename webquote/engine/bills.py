"""What the engine answers with: lines, bills and the cost of leaving."""

from datetime import date
from typing import Literal, NamedTuple

from webquote.engine.money import tax_on
from webquote.engine.months import Month
from webquote.engine.words import Words

Kind = Literal["monthly", "usage", "discount", "levy", "initial", "instalment", "termination"]


class Item(NamedTuple):
    """What a rule charges for. Discounts and minimum periods name their targets by `id` or `group`."""

    id: str
    group: str
    label: Words
    source: str
    taxable: bool = True

    def is_among(self, targets: frozenset[str]) -> bool:
        return self.id in targets or self.group in targets


class Line(NamedTuple):
    """`amount` is before tax, and negative for a discount."""

    item: Item
    kind: Kind
    amount: int
    working: Words = ""


class Bill(NamedTuple):
    month: Month
    lines: tuple[Line, ...]
    tax_percent: int
    tax: int
    total: int


class Charges(NamedTuple):
    """Lines that are taxed together, and their sums."""

    lines: tuple[Line, ...]
    taxable: int
    untaxed: int
    tax_percent: int

    @staticmethod
    def of(lines: tuple[Line, ...], tax_percent: int) -> "Charges":
        taxable = untaxed = 0
        for line in lines:
            if line.item.taxable:
                taxable += line.amount
            else:
                untaxed += line.amount
        return Charges(lines, taxable, untaxed, tax_percent)

    @property
    def total(self) -> int:
        return self.taxable + self.untaxed + tax_on(self.taxable, self.tax_percent)

    def plus(self, other: "Charges") -> "Charges":
        taxable, untaxed = self.taxable + other.taxable, self.untaxed + other.untaxed
        return Charges(self.lines + other.lines, taxable, untaxed, self.tax_percent)

    def bill(self, month: Month) -> Bill:
        tax = tax_on(self.taxable, self.tax_percent)
        return Bill(month, self.lines, self.tax_percent, tax, self.total)


class Exit(NamedTuple):
    """Cancelling on `date`. `charges` is the `termination` lines with their tax; `total`, all that is paid."""

    date: date
    charges: int
    total: int
    closing: Charges
    termination: tuple[Line, ...]

    @property
    def bill(self) -> Bill:
        """The last bill."""
        lines = self.closing.lines + self.termination
        return Charges.of(lines, self.closing.tax_percent).bill(Month.of(self.date))


class Schedule(NamedTuple):
    """`exits` has one entry a month for a line that is kept, and none for one that is cancelled."""

    bills: tuple[Bill, ...]
    total: int
    exits: tuple[Exit, ...]


class Window(NamedTuple):
    """Days on which the contract can end without a termination fee. No `last` means from then on."""

    first: date
    last: date | None
