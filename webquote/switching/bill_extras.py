"""What only the visitor's own bill can tell of any present contract."""

from dataclasses import dataclass, replace

from webquote.engine.exits import ExitFee
from webquote.engine.fees import FOR_EVER, Part, Recurring
from webquote.engine.money import Rate
from webquote.engine.months import Month
from webquote.engine.periods import Period
from webquote.engine.words import Text
from webquote.switching.present_contract import Present, typed_item, unknown

OTHER_COSTS = "other"
_DISCOUNT = typed_item("ending-discount", "", Text("期間限定の割引"))
_RISE = typed_item("ended-discount", "", Text("割引の終了による増額"))
_OTHER = typed_item("other-exit", OTHER_COSTS, Text("そのほかの解約時の費用"))


@dataclass(frozen=True, kw_only=True)
class BillExtras:
    """Yen with tax. `discount` comes off each bill through `discount_until`."""

    discount: int = 0
    discount_until: Month | None = None
    other_exit: int = 0


def with_extras(present: Present, extras: BillExtras) -> Present:
    """A typed monthly fee already has the discount off, and a tariff's does not."""
    contract, unpriced = present.contract, present.unpriced
    fees, exit_rules = list(contract.fees), list(contract.exit_rules)
    until = extras.discount_until
    last = until - Month.of(contract.start) + 1 if until else None
    whole_months = Period(prorated=False)
    if extras.discount and present.order:
        part = Part(Rate(-extras.discount), to_month=FOR_EVER if last is None else last)
        fees.append(Recurring(_DISCOUNT, (part,), whole_months, "discount"))
    elif extras.discount and last is not None:
        fees.append(
            Recurring(_RISE, (Part(Rate(extras.discount), from_month=last + 1),), whole_months)
        )
    if extras.discount and until is None:
        unpriced += (unknown(Text("割引が終わる月")),)
    if extras.other_exit:
        exit_rules.append(ExitFee(_OTHER, Rate(extras.other_exit)))
    return replace(
        present,
        contract=replace(contract, fees=tuple(fees), exit_rules=tuple(exit_rules)),
        unpriced=unpriced,
        discount_until=until if extras.discount else None,
    )
