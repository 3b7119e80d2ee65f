"""Turns a household's answers into one plan's request, and quotes it."""

from collections.abc import Hashable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from webquote.catalog.compiler import Unpriced
from webquote.catalog.mobiles import Mobile
from webquote.catalog.notes import Note, assumptions
from webquote.catalog.questions import Option
from webquote.catalog.request import Fault, QuoteRequest, Refused
from webquote.catalog.tariff import Plan, Tariff
from webquote.engine.bills import Item
from webquote.engine.evidence import TYPED
from webquote.engine.money import without_tax
from webquote.engine.words import Text, Words
from webquote.household.add_on_prices import option_prices
from webquote.household.costs import SERVICE, SETTING, PlanCost, horizon_for
from webquote.household.household import Household
from webquote.household.questionnaire import (
    CALLS,
    charge_key,
    lacking,
    questionnaire,
)
from webquote.household.set_discounts import SetDiscount, is_unreported, partners, set_discount
from webquote.memo import Memo
from webquote.quoting.entered import with_amounts
from webquote.quoting.price_list import PriceList

_MOST_WAYS = 4000


class _Draft:
    """A plan's request in the making. What the plan cannot take is set aside, and named."""

    def __init__(self, prices: PriceList, tariff: Tariff, plan: Plan, household: Household) -> None:
        questions, basis = questionnaire(prices.catalog), prices.basis
        self.tariff, self.household = tariff, household
        self.choices = dict(plan.choices)
        self.options: dict[str, int] = {}
        self.calls = household.calls
        self.missing: list[Unpriced] = []
        self.remarks: list[Words] = []
        self.added: list[Option] = []
        self._fixed = plan.choices
        for name, setting in questions.settings.items():
            value = household.settings.get(name, setting.default)
            if name in tariff.choice:
                if value and name not in plan.choices:
                    self.choices[name] = value
            elif setting.choice.ask == "common" and value not in (setting.default, setting.plain):
                choice = setting.choice
                label = Text(
                    "{label}（{detail}）", label=choice.label, detail=choice.label_of(value)
                )
                self._set_aside(label, lacking(name), SETTING)
        for name, quantity in household.wanted.items():
            add_on = questions.add_ons[name]
            option = add_on.options.get(tariff.id)
            if name in plan.includes:
                self.remarks.append(Text("{label}は月額に含まれています。", label=add_on.label))
            elif option is None or not tariff.holds_on(basis, option.report):
                self._set_aside(add_on.label, lacking(name))
            elif quantity > option.included:
                self._order(option, quantity - option.included)
        for name in list(self.options):
            self._add_prerequisites(tariff.option[name])
        if self.calls and "calls" not in tariff.entry_list:
            self.calls = ()
            self._set_aside(Text("通話料"), lacking(CALLS))

    def _order(self, option: Option, quantity: int) -> None:
        self.options[option.id] = min(quantity, option.max)
        if quantity > option.max:
            self._set_aside(
                Text("{label}のうち、上限の{most}を超える分", label=option.label, most=option.max)
            )

    def _add_prerequisites(self, option: Option) -> None:
        for name in option.requires:
            if name not in self.options:
                needed = self.tariff.option[name]
                self.options[name] = 1
                self.remarks.append(
                    Text(
                        "{label}に必要な{other}を含めています。",
                        label=option.label,
                        other=needed.label,
                    )
                )

    def join(self, mobiles: list[Mobile]) -> None:
        """Adds what their set discounts need."""
        for mobile in mobiles:
            self.choices |= {
                n: value for n, value in mobile.sets.items() if n in self.tariff.choice
            }
            if mobile.needs and mobile.needs not in self.options:
                self.options[mobile.needs] = 1
                self.added.append(self.tariff.option[mobile.needs])

    def _set_aside(self, label: Words, id: str = "", group: str = SERVICE) -> None:
        """With an `id` the price is merely unknown, and the visitor may enter it."""
        self.missing.append(Unpriced(Item(id, group, label, ""), "monthly"))

    def give_up(self, fault: Fault) -> bool:
        """Drops what was refused. False if that is the plan itself."""
        kind, _, name = fault.field.partition(".")
        if kind == "options" and name in self.options:
            self.options[name] -= 1
            # One fewer may be allowed, as when a building takes only one phone line.
            if not self.options[name]:
                del self.options[name]
            label = self.tariff.option[name].label
            refused = Text("{label}：{reason}", label=label, reason=fault.message)
            if all(entry.item.label != refused for entry in self.missing):
                self._set_aside(refused)
        elif kind == "choices" and name in self.choices and name not in self._fixed:
            del self.choices[name]
            self.remarks.append(fault.message)
        elif kind == "calls" and self.calls:
            self.calls = ()
            self._set_aside(Text("{label}：{reason}", label=Text("通話料"), reason=fault.message))
        else:
            return False
        return True

    def request(self) -> QuoteRequest:
        household = self.household
        return QuoteRequest(
            tariff=self.tariff.id,
            choices=dict(self.choices),
            options=dict(self.options),
            lists={"calls": self.calls},
            start=household.start,
            months=horizon_for(household.months),
            applied=household.applied,
            prefecture=household.prefecture,
            city=household.city,
            channel=household.channel,
            declared=household.declared,
            code=household.code,
        )


class Way(NamedTuple):
    """The cheapest way to order a plan, with what to say of it and what it comes to."""

    picked: dict[str, str]
    mobiles: list[Mobile]
    remarks: tuple[Words, ...]
    net: int


def cost_key(prices: PriceList, tariff: Tariff, plan: Plan, household: Household) -> Hashable:
    """Equal for households that this plan costs the same. Most answers only choose among plans."""
    campaigns = prices.open_campaigns(tariff.id, household.applied, household.channel)
    by_place = tariff.prices_by_place or any(c.prefectures or c.cities for c in campaigns)
    by_phones = campaigns or partners(prices, tariff, household.phones)
    return (
        plan.id,
        tuple(plan.choices.items()),
        household.order_key,
        by_place and (household.prefecture, household.city),
        household.phones if by_phones else bool(household.phones),
    )


def cost_of(
    prices: PriceList, tariff: Tariff, plan: Plan, household: Household, key: str = ""
) -> PlanCost:
    """At the cheapest of whatever the household leaves open: how to pay for the works, and
    whether to add what a set discount needs.

    Raises Refused if the plan itself cannot be ordered.
    """
    way = cheapest_way(prices, tariff, plan, household)
    cost = _quoted(prices, tariff, plan, household, key, way.picked, way.mobiles)
    return replace(cost, remarks=(*cost.remarks, *way.remarks)) if way.remarks else cost


def cheapest_way(prices: PriceList, tariff: Tariff, plan: Plan, household: Household) -> Way:
    """Raises Refused."""
    ways: Memo[Way] = prices.memo("ways", _MOST_WAYS)
    key = cost_key(prices, tariff, plan, household)
    return ways.get(key, lambda: _try_each_way(prices, tariff, plan, household))


def _try_each_way(prices: PriceList, tariff: Tariff, plan: Plan, household: Household) -> Way:
    left_open = {
        name: [value.id for value in tariff.choice[name].values if value.ask]
        for name, setting in questionnaire(prices.catalog).settings.items()
        if setting.choice.ask_cheapest
        and name in tariff.choice
        and not (household.settings.get(name) or name in plan.choices)
    }
    mobiles = partners(prices, tariff, household.phones) if plan.service == "internet" else []
    ways = [
        (dict(zip(left_open, values, strict=True)), joined)
        for joined in ([[], mobiles] if mobiles else [[]])
        for values in product(*left_open.values())
    ]
    costs = {_quoted(prices, tariff, plan, household, "", *way): way for way in ways}
    best, *others = costs
    for other in others:
        if _is_better(other, best):
            best = other
    remarks: tuple[Words, ...] = ()
    if best.set_discount:
        pass
    elif mobiles and any(other.set_discount for other in others):
        remarks = (Text("セット割は、必要なオプションの料金が割引を上回るため、付けていません。"),)
    elif household.phones and prices.basis == "current" and is_unreported(prices, tariff):
        remarks = (Text("携帯のセット割の対象かどうかは、確認できていません。"),)
    return Way(*costs[best], remarks, best.net)


def _is_better(other: PlanCost, best: PlanCost) -> bool:
    if other.set_discount and not best.set_discount:
        return other.net <= best.net
    # Each bill's tax is rounded by itself, which alone can move a total by a yen a month.
    return other.net < best.net - best.household.months and len(other.unpriced) <= len(
        best.unpriced
    )


def _quoted(
    prices: PriceList,
    tariff: Tariff,
    plan: Plan,
    household: Household,
    key: str,
    picked: dict[str, str],
    mobiles: list[Mobile],
) -> PlanCost:
    draft = _Draft(prices, tariff, plan, household)
    draft.choices |= picked
    draft.join(mobiles)
    while True:
        try:
            quote = prices.retail_quote(draft.request())
        except Refused as refusal:
            if not draft.give_up(refusal.faults[0]):
                raise
        else:
            unpriced = (*quote.order.unpriced, *draft.missing)
            cost = PlanCost(
                key or plan.id,
                prices,
                tariff,
                plan,
                household,
                quote,
                unpriced,
                tuple(draft.remarks),
            )
            if discount := set_discount(mobiles, household.phones, draft.options, quote.campaigns):
                cost = _with_set_discount(cost, discount, draft.added)
            return _with_known_amounts(cost) if household.known else cost


def _with_set_discount(cost: PlanCost, discount: SetDiscount, added: list[Option]) -> PlanCost:
    order = cost.quote.order
    reports = discount.reports
    assumed = [
        *assumptions(reports),
        *(Note("assumption", text) for text in discount.assumptions()),
    ]
    order = replace(
        order,
        reports=(*order.reports, *(report for report in reports if not report.confirmed)),
        notes=tuple(dict.fromkeys((*order.notes, *assumed))),
    )
    said = []
    for option in added:
        prices = list(
            option_prices(cost.prices, cost.tariff, option, order.facts, order.request.applied)
        )
        said.append(
            Text(
                "セット割に必要な{label}（月{amount:,}円）を加えています。",
                label=option.label,
                amount=prices[0][0],
            )
            if prices
            else Text("セット割に必要な{label}を加えています。", label=option.label)
        )
    return replace(
        cost,
        quote=replace(cost.quote, order=order),
        remarks=(*cost.remarks, *said),
        set_discount=discount,
    )


def _with_known_amounts(cost: PlanCost) -> PlanCost:
    known, contract = cost.household.known, cost.quote.order.contract
    typed = {
        entry: known[key]
        for entry in cost.unpriced
        if (key := charge_key(cost.tariff, entry.item.id)) in known
    }
    if not typed:
        return cost
    percent = contract.tax.yen_on(contract.start)
    amounts = [
        (
            Unpriced(item.resting_on(TYPED), timing),
            without_tax(amount, percent) if item.taxable else amount,
        )
        for (item, timing), amount in typed.items()
        if amount
    ]
    said = [
        Text(
            "{label}は、入力された{amount:,}円で計算しています。",
            label=entry.item.label,
            amount=amount,
        )
        for entry, amount in typed.items()
    ]
    return replace(
        cost,
        quote=with_amounts(cost.quote, amounts),
        entered=tuple(amounts),
        unpriced=tuple(entry for entry in cost.unpriced if entry not in typed),
        remarks=(*cost.remarks, *said),
    )
