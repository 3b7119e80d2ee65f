"""Every price and levy that a revision can change, under a name that marketing can find it by."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from webquote.campaigns.sample_requests import charged_for, plan_request
from webquote.catalog.catalog import Catalog
from webquote.catalog.conditions import Facts
from webquote.catalog.orders import resolve
from webquote.catalog.request import LATEST_DATE, Refused
from webquote.catalog.revisions import levy_key, price_key, reaching, revised
from webquote.catalog.rules import BaseRule, LevyRule, PricedRule, RecurringRule
from webquote.catalog.tariff import Tariff
from webquote.engine.money import Rate, whole
from webquote.price_tables.conditions import Phrasebook
from webquote.price_tables.table import PriceTable
from webquote.quoting.price_list import PriceList

LEVIES = "levies"


class PriceRow(NamedTuple):
    """`rate` is None where the terms give no amount. `options` are what a customer pays it for."""

    key: str
    owner: str
    service: str
    label: str
    detail: str
    source: str
    rate: Rate | None
    options: tuple[str, ...] = ()
    plans: tuple[str, ...] = ()
    taxable: bool = True
    is_unit_price: bool = False

    @property
    def name(self) -> str:
        return f"{self.label}（{self.detail}）" if self.detail else self.label

    def amount_on(self, prices: PriceList, day: date) -> int | Decimal | None:
        """For an application on `day`, under the revisions in `prices`."""
        revisions = [
            r for r in reaching(prices.revisions_of(self.key, day), day) if r.effective <= day
        ]
        if self.rate is None and not revisions:
            return None
        amount = revised(self.rate or Rate(0), revisions).on(day)
        return amount if isinstance(amount, Decimal) else whole(amount)


@cache
def price_rows(catalog: Catalog) -> dict[str, PriceRow]:
    rows = [row for tariff in catalog.tariffs.values() for row in _tariff_rows(catalog, tariff)]
    rules = [r for t in catalog.tariffs.values() for r in t.rules if isinstance(r, LevyRule)]
    for levy in catalog.levies.values():
        rate = Rate(0, tuple((dated.since, dated.amount) for dated in levy.amounts))
        options = tuple(rule.numbers[0] for rule in rules if rule.levy == levy.id)
        detail = "1番号あたりの月額"
        rows.append(
            PriceRow(levy_key(levy.id), LEVIES, "各社共通", levy.label, detail, "", rate, options)
        )
    return {row.key: row for row in rows}


def _tariff_rows(catalog: Catalog, tariff: Tariff) -> Iterator[PriceRow]:
    """Worded as on the public price table."""
    plans = dict(_plan_facts(catalog, tariff))
    table = PriceTable(PriceList(catalog, basis="current"), tariff, LATEST_DATE)
    for entry, row in table.rows:
        rule, price = entry.rule, row.price
        assert isinstance(rule, PricedRule)
        amount = catalog.amount_of(tariff, rule, price)
        words = (*_distinction(catalog, tariff, rule), row.heading, row.name, *row.details)
        yield PriceRow(
            price_key(tariff, rule, price),
            tariff.id,
            tariff.name,
            rule.label,
            "／".join(dict.fromkeys(filter(None, words))),
            price.source or rule.source,
            None if amount is None else Rate(amount),
            tuple(charged_for(rule)),
            tuple(n for n, facts in plans.items() if rule.applies(facts) and price.applies(facts)),
            rule.taxable,
            isinstance(rule, RecurringRule) and rule.kind == "metered",
        )


def _distinction(catalog: Catalog, tariff: Tariff, rule: PricedRule) -> list[str]:
    """The conditions that tell a rule from others with its label."""

    def phrases(of: BaseRule) -> list[str]:
        matches = Phrasebook(tariff, catalog.prefectures, of.each).alternatives(of.when)
        return [phrase for match in matches for phrase in match]

    namesakes = [phrases(other) for other in tariff.rules if other.label == rule.label]
    return [phrase for phrase in phrases(rule) if not all(phrase in n for n in namesakes)]


def _plan_facts(catalog: Catalog, tariff: Tariff) -> Iterator[tuple[str, Facts]]:
    """Each retail plan by name, as it is ordered with nothing added."""
    for plan in tariff.plans:
        request = plan_request(tariff, plan, (), applied=LATEST_DATE, start=LATEST_DATE, months=1)
        with suppress(Refused):
            yield plan.name, resolve(catalog, request, {}, "current").facts
