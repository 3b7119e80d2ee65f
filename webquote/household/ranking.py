"""Every plan that fits a household, in order, and the others with their reasons."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from webquote.catalog.reports import mark
from webquote.catalog.request import Refused
from webquote.catalog.tariff import Plan, Tariff
from webquote.engine.words import Text, Words
from webquote.household.costs import PlanCost
from webquote.household.fit import OTHER_SPEED, Misfit, is_preference, misfit
from webquote.household.household import Household
from webquote.household.ordering import cheapest_way, cost_of
from webquote.household.typed_offer import TypedOffer, offer_cost
from webquote.quoting.price_list import PriceList

ABOUT_THE_SAME_PERCENT = 1
_NO_TERMS = Misfit(Text("約款を確認できていないため、参考価格を含む比較でのみ表示します。"), False)


class Sorting(NamedTuple):
    label: Text
    figure: Callable[[PlanCost], int]


SORTINGS = {
    "total": Sorting(Text("総額が安い順"), lambda cost: cost.net),
    "monthly": Sorting(Text("月額が安い順"), lambda cost: cost.monthly.bill.total),
    "initial": Sorting(Text("初期費用が安い順"), lambda cost: cost.initial),
    "exit": Sorting(Text("途中解約が安い順"), lambda cost: cost.worst_exit.charges),
}


class LeftOut(NamedTuple):
    tariff: Tariff
    reason: Words
    near: bool
    plans: list[Plan]


class CarrierPlans(NamedTuple):
    """One carrier's plans, best first."""

    costs: list[PlanCost]

    @property
    def best(self) -> PlanCost:
        return self.costs[0]

    @property
    def is_range(self) -> bool:
        """Whether the building decides which of them can be ordered, so that none can stand for it."""
        needs = {cost.building_needs for cost in self.costs}
        return bool(self.best.building_needs) and len(needs) > 1

    @property
    def mark(self) -> Text | None:
        return mark(r.evidence() for cost in self.costs for r in cost.quote.order.reports)

    def lacks(self, timing: str | None) -> bool:
        """Whether some plan leaves out a charge of that timing, or with None of any."""
        return any(cost.lacks(timing) if timing else cost.unpriced for cost in self.costs)

    def span(self, figure: str) -> tuple[int, int]:
        amounts = [cost.headline[figure] for cost in self.costs]
        return min(amounts), max(amounts)


@dataclass(frozen=True, eq=False)
class Comparison:
    """`costs` is cheapest first; between equals, the faster plan leads.

    A plan with an unpriced charge follows those without, and one that cannot price a monthly
    charge is last. `other_speeds` are the plans, cheaper than the leader, that only the default speed keeps out.
    """

    household: Household
    costs: list[PlanCost]
    left_out: list[LeftOut]
    other_speeds: list[PlanCost]

    @cached_property
    def priced(self) -> list[PlanCost]:
        return [cost for cost in self.costs if not cost.unpriced]

    @cached_property
    def contenders(self) -> list[PlanCost]:
        """Only these can be called the cheapest: fully priced, and sure to fit the building."""
        return [cost for cost in self.priced if not cost.building_needs]

    @property
    def leader(self) -> PlanCost:
        """The cheapest contender, or failing that the first plan. There must be one."""
        return (self.contenders or self.costs)[0]

    @cached_property
    def alike(self) -> list[PlanCost]:
        """The plans that price every monthly service asked for."""
        return [cost for cost in self.costs if not cost.lacks("monthly")]

    @property
    def can_be_widened(self) -> bool:
        return any(is_preference(group.reason) for group in self.left_out)

    def is_cheapest(self, cost: PlanCost) -> bool:
        return len(self.priced) > 1 and cost in self.contenders and cost.net == self.leader.net

    def is_about_the_same(self, cost: PlanCost) -> bool:
        """As the leader, which it is not."""
        if cost is self.leader or cost not in self.contenders:
            return False
        return (cost.net - self.leader.net) * 100 <= abs(self.leader.net) * ABOUT_THE_SAME_PERCENT

    def by_carrier(self, sorting: str) -> list[CarrierPlans]:
        figure = SORTINGS[sorting].figure
        carriers: dict[str, CarrierPlans] = {}
        for cost in sorted(self.costs, key=lambda cost: (*_doubts(cost), figure(cost))):
            carriers.setdefault(cost.tariff.id, CarrierPlans([])).costs.append(cost)
        return list(carriers.values())

    def representatives(self, most: int) -> list[PlanCost]:
        """The cheapest plans, taking one of each carrier, then of each term, before any other.

        A plan that leaves out a monthly service would look the cheapest, so it is the last resort.
        """
        candidates = self.alike or self.costs
        chosen = dict.fromkeys(self.contenders[:1])
        kinds: tuple[Callable[[PlanCost], object], ...] = (
            lambda cost: cost.tariff.id,
            lambda cost: (cost.tariff.id, cost.plan.term),
            lambda cost: cost.key,
        )
        for kind_of in kinds:
            for cost in candidates:
                if len(chosen) < most and all(kind_of(cost) != kind_of(other) for other in chosen):
                    chosen[cost] = None
        return [cost for cost in self.costs if cost in chosen]


def _doubts(cost: PlanCost) -> tuple[bool, bool]:
    return cost.lacks("monthly"), bool(cost.unpriced)


def compare(prices: PriceList, household: Household, offer: TypedOffer | None = None) -> Comparison:
    costs = [offer_cost(prices, offer, household)] if offer else []
    slower_or_faster: list[tuple[Tariff, Plan, int]] = []
    left_out: dict[tuple[str, Misfit], LeftOut] = {}
    for tariff, plan in prices.catalog.plans():
        if prices.hides(tariff):
            continue
        why = misfit(prices.catalog, tariff, plan, household) if prices.lists(tariff) else _NO_TERMS
        if why is None or (why is OTHER_SPEED and household.speed == Household.speed):
            try:
                if why:
                    slower_or_faster.append(
                        (tariff, plan, cheapest_way(prices, tariff, plan, household).net)
                    )
                else:
                    costs.append(cost_of(prices, tariff, plan, household))
            except Refused as refusal:
                why = why or Misfit(refusal.faults[0].message, True)
        if why:
            left_out.setdefault((tariff.id, why), LeftOut(tariff, *why, [])).plans.append(plan)
    costs.sort(key=lambda cost: (*_doubts(cost), cost.net, -cost.plan.speed, cost.plan.term))
    reasons = sorted(left_out.values(), key=lambda group: not group.near)
    comparison = Comparison(household, costs, reasons, [])
    comparison.other_speeds.extend(
        cost_of(prices, tariff, plan, household)
        for tariff, plan, net in slower_or_faster
        if costs and net < comparison.leader.net
    )
    return comparison
