"""Lays campaigns over an order, as the engine's own rules."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from webquote.campaigns import model
from webquote.campaigns.model import Benefit, Campaign
from webquote.catalog.compiler import TARIFF_ORDER
from webquote.catalog.orders import Order
from webquote.engine.bills import Item
from webquote.engine.day_discounts import DownToPrice, ProratedOnLeaving
from webquote.engine.fees import Fee, Instalments, OneOff, Part, Recurring
from webquote.engine.money import Rate
from webquote.engine.months import Month
from webquote.engine.reductions import OFFSET_GROUP, Discount, offset
from webquote.engine.schedule import Contract

_DEFAULT_SOURCE = "キャンペーンの適用条件"


class Grant(NamedTuple):
    """Those of a campaign's benefits that found a fee to act on, and the discounts they became."""

    campaign: Campaign
    benefits: tuple[Benefit, ...]
    discounts: tuple[Discount, ...]


def item_id(campaign: Campaign) -> str:
    return f"campaign:{campaign.id}"


def lay_over(order: Order, campaigns: Iterable[Campaign]) -> tuple[Order, list[Grant]]:
    """Takes `campaigns` in turn, skipping each that gives nothing or that an earlier one bars."""
    contract = order.contract
    layer = _Layer(contract)
    grants: list[Grant] = []
    granted: set[str] = set()
    barred: set[str] = set()
    for campaign in campaigns:
        if grants and (
            campaign.exclusive or campaign.id in barred or granted.intersection(campaign.excludes)
        ):
            continue
        grant = layer.grant(campaign)
        if grant.benefits:
            grants.append(grant)
            granted.add(campaign.id)
            barred.update(campaign.excludes)
            if campaign.exclusive:
                break
    discounts = [discount for grant in grants for discount in grant.discounts]
    reductions = (*contract.reductions, *discounts)
    contract = replace(contract, fees=tuple(layer.fees), reductions=reductions)
    unpriced, rewards = order.unpriced, order.rewards
    if any(model.FREE_WORKS in grant.benefits for grant in grants):
        # Nothing is left to spread, so a balance that the terms leave open is known to be nil.
        unpriced = tuple(u for u in unpriced if (u.item.group, u.timing) != ("works", "exit"))
        rewards = tuple(reward for reward in rewards if reward.item.group != OFFSET_GROUP)
    return replace(order, contract=contract, unpriced=unpriced, rewards=rewards), grants


class _Layer:
    def __init__(self, contract: Contract) -> None:
        self._start = contract.start
        self.fees: list[Fee] = list(contract.fees)

    def grant(self, campaign: Campaign) -> Grant:
        item = Item(
            item_id(campaign), "campaign", campaign.name, campaign.source or _DEFAULT_SOURCE
        )
        order = TARIFF_ORDER + campaign.order
        benefits: list[Benefit] = []
        discounts: list[Discount] = []
        for benefit in campaign.benefits:
            made: list[Discount] = []
            if isinstance(benefit, model.MonthlyBenefit):
                made += self._monthly(benefit, item, order)
            elif isinstance(benefit, model.Waiver):
                made += self._waiver(benefit, item._replace(group=benefit.target), order)
            elif isinstance(benefit, model.WorksOffset):
                made += self._offset(benefit, item._replace(group=OFFSET_GROUP), order)
            if made or isinstance(benefit, model.Cashback):
                benefits.append(benefit)
                discounts += made
        return Grant(campaign, tuple(benefits), tuple(discounts))

    def _monthly(self, benefit: model.MonthlyBenefit, item: Item, order: int) -> Iterator[Discount]:
        named = frozenset(benefit.target)
        fees = [
            fee
            for fee in self.fees
            if isinstance(fee, Recurring) and fee.item.taxable and fee.item.is_among(named)
        ]
        if not fees:
            return
        period = fees[0].period
        first = benefit.from_month
        if benefit.counted_from == "billing-month":
            first += Month.of(period.begins(self._start)) - Month.of(self._start)
        shared: dict[str, Any] = {
            "item": item,
            "targets": frozenset(fee.item.id for fee in fees),
            "order": order,
        }
        if benefit.on_leaving == "none":
            shared["skips_end_month"] = True
        for months, amount, percent in runs_of(benefit):
            run: dict[str, Any] = shared | {"from_month": first, "months": months}
            if percent:
                yield Discount(percent=percent, **run)
            elif isinstance(benefit, model.SpecialPrice):
                yield DownToPrice(rate=Rate(amount), period=period, **run)
            elif benefit.on_leaving == "prorated":
                yield ProratedOnLeaving(rate=Rate(amount), period=period, **run)
            else:
                yield Discount(rate=Rate(amount), **run)
            first += months or 0

    def _waiver(self, benefit: model.Waiver, item: Item, order: int) -> Iterator[Discount]:
        """What is waived of an instalment plan moves to the first bill, and comes off there."""
        fees: list[Fee] = []
        targets = set()
        for fee in self.fees:
            if isinstance(fee, Instalments) and fee.item.group == benefit.target:
                waived = min(fee.total, benefit.amount or fee.total)
                fees.append(OneOff(fee.item, (Part(Rate(waived)),)))
                targets.add(fee.item.id)
                if waived < fee.total:
                    fees.append(replace(fee, total=fee.total - waived))
                continue
            if isinstance(fee, OneOff) and fee.item.group == benefit.target:
                targets.add(fee.item.id)
            fees.append(fee)
        self.fees = fees
        if targets:
            yield _up_to(benefit.amount, Discount(item, frozenset(targets), months=1, order=order))

    def _offset(self, benefit: model.WorksOffset, item: Item, order: int) -> Iterator[Discount]:
        for fee in self.fees:
            if isinstance(fee, Instalments) and fee.item.group == "works":
                yield _up_to(benefit.amount, offset(item, fee, self._start, order))


def _up_to(amount: int | None, discount: Discount) -> Discount:
    return replace(discount, rate=Rate(amount or 0), percent=None if amount else 100)


class Run(NamedTuple):
    """Months alike, with an `amount` or else a `percent`. No `months` means with no end."""

    months: int | None
    amount: int = 0
    percent: int = 0


def runs_of(benefit: model.MonthlyBenefit) -> list[Run]:
    match benefit:
        case model.MonthlyDiscount():
            return [Run(benefit.months, benefit.amount or 0, benefit.percent or 0)]
        case model.SteppedDiscount():
            return [Run(step.months, step.amount) for step in benefit.steps]
        case model.SpecialPrice():
            return [Run(benefit.months, benefit.amount)]
        case model.FreeMonths():
            return [Run(benefit.months, percent=100)]
    raise TypeError(benefit)
