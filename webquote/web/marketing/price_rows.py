"""Every price and levy that a revision can change, under a name that marketing can find it by."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import cache
from typing import NamedTuple

from webquote.campaigns.trial import charged_for, plan_request
from webquote.catalog.catalog import Catalog
from webquote.catalog.conditions import Bounds, Condition, Facts
from webquote.catalog.orders import resolve
from webquote.catalog.questions import Choice
from webquote.catalog.request import LATEST_DATE, Refused
from webquote.catalog.revisions import levy_key, prices_of, reaching, revised
from webquote.catalog.rules import LevyRule, Price, PricedRule, RecurringRule
from webquote.catalog.tariff import Tariff
from webquote.engine.money import Amount, Rate
from webquote.i18n import long_date
from webquote.pricing import PriceList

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

    def amount_on(self, prices: PriceList, day: date) -> Amount | None:
        """For an application on `day`, under the revisions in `prices`."""
        revisions = [
            r for r in reaching(prices.revisions.get(self.key, ()), day) if r.effective <= day
        ]
        if self.rate is None and not revisions:
            return None
        return revised(self.rate or Rate(0), revisions).on(day)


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
    plans = dict(_plan_facts(catalog, tariff))
    for key, rule, price in prices_of(tariff):
        paying = [
            name for name, facts in plans.items() if rule.applies(facts) and price.applies(facts)
        ]
        yield PriceRow(
            key,
            tariff.id,
            tariff.name,
            rule.label,
            "、".join(_details(tariff, rule, price)),
            price.source or rule.source,
            None if price.amount is None else Rate(price.amount),
            tuple(charged_for(rule)),
            tuple(paying),
            rule.taxable,
            isinstance(rule, RecurringRule) and rule.kind == "metered",
        )


def _plan_facts(catalog: Catalog, tariff: Tariff) -> Iterator[tuple[str, Facts]]:
    """Each retail plan by name, as it is ordered with nothing added."""
    for plan in tariff.plans:
        request = plan_request(tariff, plan, (), applied=LATEST_DATE, start=LATEST_DATE, months=1)
        with suppress(Refused):
            yield plan.name, resolve(catalog, request, {}).facts


def _details(tariff: Tariff, rule: PricedRule, price: Price) -> Iterator[str]:
    choices = {**tariff.choice, **(tariff.entry_list[rule.each].choice if rule.each else {})}
    namesakes = sum(other.label == rule.label for other in tariff.rules) > 1
    if price.label:
        yield price.label
    for condition in (rule.when,) * namesakes + (price.when,):
        if words := _in_words(condition, tariff, choices):
            yield words
    if words := _in_words(price.unless, tariff, choices):
        yield f"{words}を除く"
    if price.to_month:
        yield f"{price.from_month}〜{price.to_month}か月目"
    elif price.from_month > 1:
        yield f"{price.from_month}か月目以降"
    if price.beyond and price.per in choices:
        yield f"{price.beyond:,}{choices[price.per].unit}を超える分"


def _in_words(condition: Condition, tariff: Tariff, choices: dict[str, Choice]) -> str:
    alternatives = [
        " ".join(filter(None, (_term(name, allowed, tariff, choices) for name, allowed in match)))
        for match in condition.matches
    ]
    return " または ".join(filter(None, alternatives))


def _term(
    name: str, allowed: frozenset[str] | Bounds, tariff: Tariff, choices: dict[str, Choice]
) -> str:
    """Empty for a fact that only the tariff data knows by name."""
    choice = choices.get(name)
    if isinstance(allowed, frozenset):
        if name == "network-plan":
            return "・".join(f"プラン{value}" for value in sorted(allowed))
        return "・".join(v.label for v in choice.values if v.id in allowed) if choice else ""
    if name == "applied":
        low, high = (long_date(day) if day else "" for day in (allowed.low, allowed.high))
        return f"{low}〜{high}のお申し込み"
    if name in tariff.option:
        return tariff.option[name].label + ("あり" if allowed.low else "なし")
    low, high = ("" if end is None else f"{end:,}" for end in (allowed.low, allowed.high))
    return f"{low}〜{high}{choice.unit}" if choice else ""
