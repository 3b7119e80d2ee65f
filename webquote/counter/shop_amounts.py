"""Amounts that a shop enters for unpriced charges. The engine bills and taxes them like any other."""

from collections.abc import Mapping
from dataclasses import replace

from webquote.catalog.compiler import Unpriced
from webquote.engine.exits import ExitFee
from webquote.engine.fees import OneOff, Part, Recurring
from webquote.engine.money import Rate
from webquote.engine.periods import Period
from webquote.engine.schedule import keep
from webquote.household.costs import PlanCost

# No discount or minimum period of the terms targets this group.
SHOP_GROUP = "shop"
TIMINGS = {"initial": "初回に1回", "monthly": "毎月・日割りなし", "exit": "解約時に1回"}


def open_charges(cost: PlanCost) -> dict[str, Unpriced]:
    """By rule. What the plan does not offer at all is no charge, and takes no amount."""
    return {entry.item.id: entry for entry in cost.quote.order.unpriced}


def with_shop_amounts(cost: PlanCost, amounts: Mapping[str, int]) -> PlanCost:
    """`amounts` are before tax, by the rule of an open charge."""
    entered = [entry for rule, entry in open_charges(cost).items() if rule in amounts]
    if not entered:
        return cost
    quote, contract = cost.quote, cost.quote.order.contract
    fees, exit_rules = list(contract.fees), list(contract.exit_rules)
    for unpriced, timing in entered:
        item = unpriced._replace(id=f"{SHOP_GROUP}:{unpriced.id}", group=SHOP_GROUP)
        rate = Rate(amounts[unpriced.id])
        if timing == "initial":
            fees.append(OneOff(item, (Part(rate),)))
        elif timing == "monthly":
            fees.append(Recurring(item, (Part(rate),), Period(prorated=False)))
        else:
            exit_rules.append(ExitFee(item, rate))
    contract = replace(contract, fees=tuple(fees), exit_rules=tuple(exit_rules))
    quote = replace(
        quote,
        order=replace(quote.order, contract=contract),
        schedule=keep(contract, len(quote.schedule.bills)),
    )
    return replace(cost, quote=quote, unpriced=tuple(e for e in cost.unpriced if e not in entered))
