"""Every plan that fits a household, in order, and the others with their reasons."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from webquote.catalog.request import Refused
from webquote.catalog.tariff import Plan, Tariff
from webquote.engine.words import Text, Words
from webquote.household.costs import PlanCost, cost_of
from webquote.household.fit import Misfit, is_preference, misfit, unconfirmed_features
from webquote.household.household import Household
from webquote.quoting.price_list import PriceList


class Sorting(NamedTuple):
    label: Text
    figure: Callable[[PlanCost], int]


SORTINGS = {
    "total": Sorting(Text("総額が安い順"), lambda cost: cost.total),
    "monthly": Sorting(Text("月額が安い順"), lambda cost: cost.monthly.bill.total),
    "initial": Sorting(Text("初期費用が安い順"), lambda cost: cost.initial),
    "exit": Sorting(Text("解約時の費用が安い順"), lambda cost: cost.leaving.charges),
}


class LeftOut(NamedTuple):
    tariff: Tariff
    reason: Words
    near: bool
    plans: list[Plan]


@dataclass(frozen=True, eq=False)
class Comparison:
    """`costs` is cheapest total first. Between equals, a fully priced and then a faster plan leads.

    A plan that cannot price a monthly service, such as the phone, is not like for like, so such
    plans follow all the others.
    """

    household: Household
    costs: list[PlanCost]
    left_out: list[LeftOut]

    @cached_property
    def priced(self) -> list[PlanCost]:
        """Only these can be called the cheapest."""
        return [cost for cost in self.costs if not cost.unpriced]

    @property
    def leader(self) -> PlanCost:
        """The cheapest fully priced plan, or failing that the first. There must be one."""
        return (self.priced or self.costs)[0]

    @cached_property
    def alike(self) -> list[PlanCost]:
        """The plans that price every monthly service asked for."""
        return [cost for cost in self.costs if not cost.lacks("monthly")]

    @cached_property
    def depends_on_building(self) -> bool:
        """Whether the visitor may be unable to order the leader, so that only a range is fair."""
        differ = len({cost.total for cost in self.alike}) > 1
        return differ and bool(unconfirmed_features(self.leader.plan, self.household))

    @property
    def total_range(self) -> tuple[int, int]:
        return self.alike[0].total, self.alike[-1].total

    @property
    def can_be_widened(self) -> bool:
        return any(is_preference(group.reason) for group in self.left_out)

    def is_cheapest(self, cost: PlanCost) -> bool:
        return not cost.unpriced and len(self.priced) > 1 and cost.total == self.priced[0].total

    def sorted_by(self, sorting: str) -> list[PlanCost]:
        figure = SORTINGS[sorting].figure
        return sorted(self.costs, key=lambda cost: (cost.lacks("monthly"), figure(cost)))

    def representatives(self, most: int) -> list[PlanCost]:
        """The cheapest plans, taking one of each carrier, then of each term, before any other.

        A plan that leaves out a monthly service would look the cheapest, so it is the last resort.
        """
        candidates = self.alike or self.costs
        chosen = dict.fromkeys(self.priced[:1])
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


def compare(prices: PriceList, household: Household) -> Comparison:
    costs = []
    left_out: dict[tuple[str, Misfit], LeftOut] = {}
    for tariff, plan in prices.catalog.plans():
        why = misfit(prices.catalog, tariff, plan, household)
        if why is None:
            try:
                costs.append(cost_of(prices, tariff, plan, household))
                continue
            except Refused as refusal:
                why = Misfit(refusal.faults[0].message, True)
        left_out.setdefault((tariff.id, why), LeftOut(tariff, *why, [])).plans.append(plan)
    costs.sort(
        key=lambda cost: (
            cost.lacks("monthly"),
            cost.total,
            bool(cost.unpriced),
            -cost.plan.speed,
            cost.plan.term,
        )
    )
    return Comparison(household, costs, sorted(left_out.values(), key=lambda group: not group.near))
