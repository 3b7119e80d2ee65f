"""Amounts that change on a date, proration and tax. Every result is rounded down to the yen."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

# Only unit prices, such as a minute of a call, have fractions of a yen.
Amount = int | Decimal


@dataclass(frozen=True, slots=True)
class Rate:
    """An amount, and the dates (ascending) from which other amounts replace it."""

    amount: Amount
    changes: tuple[tuple[date, Amount], ...] = ()

    def on(self, day: date) -> Amount:
        amount = self.amount
        for effective, revised in self.changes:
            if effective > day:
                break
            amount = revised
        return amount

    def yen_on(self, day: date) -> int:
        return int(self.on(day))

    @property
    def change_dates(self) -> list[date]:
        return [effective for effective, _ in self.changes]


def prorate(amount: int, days: int, days_in_month: int) -> int:
    """A reduction is rounded like a charge, toward zero."""
    share = abs(amount) * days // days_in_month
    return share if amount >= 0 else -share


def percent_of(amount: int, percent: int) -> int:
    return amount * percent // 100


def tax_on(taxable: int, percent: int) -> int:
    """The one place where tax is rounded."""
    return taxable * percent // 100


def with_tax(amount: int, percent: int) -> int:
    """One price with its tax, as a price list prints it. A bill's tax is taken on its sum instead."""
    return amount + tax_on(amount, percent) if amount >= 0 else -with_tax(-amount, percent)
