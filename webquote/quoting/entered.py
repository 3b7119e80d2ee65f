"""Amounts that someone enters for unpriced charges. The engine bills and taxes them like any other."""

from collections.abc import Sequence
from dataclasses import replace

from webquote.catalog.compiler import Unpriced
from webquote.engine.exits import ExitFee
from webquote.engine.fees import OneOff, Part, Recurring
from webquote.engine.money import Exact, Rate
from webquote.engine.periods import Period
from webquote.engine.schedule import keep
from webquote.quoting.price_list import Quote


def with_amounts(quote: Quote, amounts: Sequence[tuple[Unpriced, Exact]]) -> Quote:
    """For a line that is kept. Amounts are before tax, and a monthly one is never prorated."""
    if not amounts:
        return quote
    contract = quote.order.contract
    fees, exit_rules = list(contract.fees), list(contract.exit_rules)
    for (item, timing), amount in amounts:
        rate = Rate(amount)
        if timing == "initial":
            fees.append(OneOff(item, (Part(rate),)))
        elif timing == "monthly":
            fees.append(Recurring(item, (Part(rate),), Period(prorated=False)))
        else:
            exit_rules.append(ExitFee(item, rate))
    contract = replace(contract, fees=tuple(fees), exit_rules=tuple(exit_rules))
    return replace(
        quote,
        order=replace(quote.order, contract=contract),
        schedule=keep(contract, len(quote.schedule.bills)),
    )
