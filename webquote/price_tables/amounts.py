"""A price as the table shows it: today's figure with its tax, and its published revisions."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from webquote.catalog import rules
from webquote.catalog.revisions import Revision, levy_key, reaching, revised
from webquote.catalog.tariff import Levy
from webquote.engine.money import Amount, Rate, with_tax
from webquote.quoting.price_list import PriceList


class Figure(NamedTuple):
    before_tax: Amount
    with_tax: Amount


class Change(NamedTuple):
    revision: Revision
    figure: Figure


class LevyHistory(NamedTuple):
    levy: Levy
    amounts: list[tuple[date, Figure]]
    changes: list[Change]


class Amounts:
    def __init__(self, prices: PriceList, today: date) -> None:
        self._prices, self._today = prices, today

    def figure(self, rule: rules.PricedRule, amount: Amount, day: date | None = None) -> Figure:
        """A discount is negative. A unit price keeps the fraction of a yen that its tax gives."""
        amount = -amount if isinstance(rule, rules.DiscountRule) else amount
        if not rule.taxable:
            return Figure(amount, amount)
        metered = isinstance(rule, rules.RecurringRule) and rule.kind == "metered"
        return self._taxed(amount, day or self._today, exact=metered)

    def current(self, key: str, rule: rules.PricedRule, price: rules.Price) -> Figure | None:
        """For an application made today. None while the price is unknown."""
        revisions = reaching(self._revisions(key), self._today)
        in_force = [revision for revision in revisions if revision.effective <= self._today]
        amount = in_force[0].amount if price.amount is None and in_force else price.amount
        if amount is None:
            return None
        return self.figure(rule, revised(Rate(amount), in_force).on(self._today))

    def changes(self, key: str, rule: rules.PricedRule) -> list[Change]:
        return [Change(r, self.figure(rule, r.amount, r.effective)) for r in self._revisions(key)]

    def levy(self, levy_id: str) -> LevyHistory:
        levy = self._prices.catalog.levies[levy_id]
        return LevyHistory(
            levy,
            [(a.since, self._taxed(a.amount, a.since, exact=True)) for a in levy.amounts],
            [
                Change(r, self._taxed(r.amount, r.effective, exact=True))
                for r in self._revisions(levy_key(levy_id))
            ],
        )

    def _revisions(self, key: str) -> Sequence[Revision]:
        return self._prices.revisions.get(key, ())

    def _taxed(self, amount: Amount, day: date, exact: bool) -> Figure:
        percent = self._prices.catalog.tax.yen_on(day)
        if isinstance(amount, Fraction):
            return Figure(amount, with_tax(amount, percent))
        if exact or isinstance(amount, Decimal):
            return Figure(amount, Decimal(amount) * (100 + percent) / 100)
        return Figure(amount, with_tax(amount, percent))
