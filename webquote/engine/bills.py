"""What the engine answers with: lines, bills and the cost of leaving."""

from datetime import date
from typing import Literal, NamedTuple

from webquote.engine.evidence import Evidence
from webquote.engine.money import Exact, Rate, whole, with_tax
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
    evidence: Evidence | None = None

    def is_among(self, targets: frozenset[str]) -> bool:
        return self.id in targets or self.group in targets

    def resting_on(self, evidence: Evidence) -> "Item":
        return self._replace(evidence=evidence, source=evidence.source or self.source)

    def priced_by(self, rate: Rate, day: date) -> "Item":
        evidence = rate.evidence_on(day) if rate.evidence else None
        return self.resting_on(evidence) if evidence else self


class Line(NamedTuple):
    """`amount` is before tax, and negative for a discount. `odd` is what rounding it left out."""

    item: Item
    kind: Kind
    amount: int
    working: Words = ""
    odd: Exact = 0

    @staticmethod
    def of(item: Item, kind: Kind, amount: Exact, working: Words = "") -> "Line":
        if isinstance(amount, int):
            return Line(item, kind, amount, working)
        rounded = whole(amount)
        return Line(item, kind, rounded, working, amount - rounded or 0)

    @property
    def exact(self) -> Exact:
        return self.amount + self.odd


class Bill(NamedTuple):
    month: Month
    lines: tuple[Line, ...]
    tax_percent: int
    tax: int
    total: int


class Charges(NamedTuple):
    """Lines that are taxed together, and their sums."""

    lines: tuple[Line, ...]
    taxable: Exact
    untaxed: int
    tax_percent: int

    @staticmethod
    def of(lines: tuple[Line, ...], tax_percent: int) -> "Charges":
        taxable = untaxed = 0
        odd: Exact = 0  # Summed apart, since fractions are slow.
        for line in lines:
            if not line.item.taxable:
                untaxed += line.amount
                continue
            taxable += line.amount
            if line.odd:
                odd = odd + line.odd if odd else line.odd
        return Charges(lines, taxable + odd, untaxed, tax_percent)

    @property
    def total(self) -> int:
        return with_tax(self.taxable, self.tax_percent) + self.untaxed

    def plus(self, other: "Charges") -> "Charges":
        taxable, untaxed = self.taxable + other.taxable, self.untaxed + other.untaxed
        return Charges(self.lines + other.lines, taxable, untaxed, self.tax_percent)

    def bill(self, month: Month) -> Bill:
        total = self.total
        tax = total - sum([line.amount for line in self.lines])
        return Bill(month, self.lines, self.tax_percent, tax, total)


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
