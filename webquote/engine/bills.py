"""What the engine answers with: lines, bills and the cost of leaving."""

from datetime import date
from typing import Literal, NamedTuple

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


class Exit(NamedTuple):
    """Cancelling on `date`: its termination lines with their tax, all that was paid, the last bill."""

    date: date
    charges: int
    total: int
    bill: Bill


class Schedule(NamedTuple):
    """`exits` has one entry a month for a line that is kept, and none for one that is cancelled."""

    bills: tuple[Bill, ...]
    total: int
    exits: tuple[Exit, ...]


class Window(NamedTuple):
    """Days on which the contract can end without a termination fee. No `last` means from then on."""

    first: date
    last: date | None
