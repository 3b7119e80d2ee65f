"""What one plan costs one household."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from webquote.catalog.compiler import Unpriced
from webquote.catalog.questions import Option
from webquote.catalog.request import MAX_MONTHS, Fault, QuoteRequest, Refused
from webquote.catalog.tariff import Plan, Tariff
from webquote.engine.bills import Bill, Exit, Item, Window
from webquote.engine.words import Text, Words
from webquote.household.household import Household
from webquote.household.questionnaire import Questionnaire, questionnaire
from webquote.quoting import figures
from webquote.quoting.price_list import PriceList, Quote

_SHORTEST_HORIZON = 48
# The group of a way of paying that a tariff does not mention. It is no service, and has no fee.
_SETTING = "setting"


def horizon_for(months: int) -> int:
    """Whole years, reaching past the stay, so that what comes just after it can be seen."""
    return min(MAX_MONTHS, max(_SHORTEST_HORIZON, (months + 17) // 12 * 12))


@dataclass(frozen=True, eq=False)
class PlanCost:
    """The quote runs to the horizon; the figures are for the household's stay, with tax.

    `unpriced` includes whatever was asked for that this plan does not offer.
    """

    key: str
    tariff: Tariff
    plan: Plan
    household: Household
    quote: Quote
    unpriced: tuple[Unpriced, ...]
    remarks: tuple[Words, ...]

    @property
    def request(self) -> QuoteRequest:
        """The request for the stay alone."""
        return replace(self.quote.order.request, months=self.household.months)

    @property
    def bills(self) -> tuple[Bill, ...]:
        return self.quote.schedule.bills[: self.household.months]

    @cached_property
    def leaving(self) -> Exit:
        return self.quote.schedule.exits[self.household.months - 1]

    @property
    def total(self) -> int:
        """All that is paid if the line is cancelled as the stay ends."""
        return self.leaving.total

    @cached_property
    def kept_total(self) -> int:
        return sum([bill.total for bill in self.bills])

    @property
    def closing_adjustment(self) -> int:
        """How cancelling changes the last month's own fees, as when its last day is not billed."""
        difference = self.total - self.kept_total - self.leaving.charges
        # One bill's tax is rounded once, which alone can leave a yen.
        return difference if abs(difference) > 1 else 0

    @cached_property
    def cashback(self) -> int:
        """Received apart from the bills, so it is in no total."""
        return self.quote.cashback(self.household.months)

    @cached_property
    def steps(self) -> list[figures.Step]:
        return figures.steps(self.quote.schedule.bills)

    @cached_property
    def monthly(self) -> figures.Step:
        return figures.usual_step(self.steps)

    @property
    def instalment(self) -> int:
        """The works within the monthly figure, read past its first month, which may hold odd yen."""
        number = min(self.monthly.from_month + 1, self.monthly.to_month)
        return figures.instalment(self.quote.schedule.bills[number - 1])

    @cached_property
    def initial(self) -> int:
        return figures.initial_fees(self.quote.schedule.bills[0])

    @cached_property
    def exit_cost(self) -> figures.ExitCost:
        return figures.exit_cost(self.leaving)

    @cached_property
    def windows(self) -> list[Window]:
        return self.quote.free_windows(self.quote.schedule.bills[-1].month.last)

    @property
    def is_always_free(self) -> bool:
        return self.windows == [Window(self.household.start, None)]

    def is_free_on(self, day: date) -> bool:
        return any(first <= day <= (last or day) for first, last in self.windows)

    @property
    def reference(self) -> list[str]:
        """The plan in the terms' own words."""
        facts = self.quote.order.facts
        return [c.label_of(facts[c.id]) for c in self.tariff.plan_choices if c.id in facts]

    def lacks(self, timing: str) -> bool:
        """Whether the monthly, initial or exit figure leaves out a charge."""
        return any(e.timing == timing and e.item.group != _SETTING for e in self.unpriced)


class _Draft:
    """A plan's request in the making. What the plan cannot take is set aside, and named."""

    def __init__(
        self, questions: Questionnaire, tariff: Tariff, plan: Plan, household: Household
    ) -> None:
        self.tariff, self.household = tariff, household
        self.choices = dict(plan.choices)
        self.options: dict[str, int] = {}
        self.calls = household.calls
        self.missing: list[Unpriced] = []
        self.remarks: list[Words] = []
        self._fixed = plan.choices
        for name, setting in questions.settings.items():
            value = household.settings.get(name, setting.default)
            if name in tariff.choice:
                if value and name not in plan.choices:
                    self.choices[name] = value
            elif setting.choice.ask == "common" and value != setting.default:
                choice = setting.choice
                label = Text(
                    "{label}（{detail}）", label=choice.label, detail=choice.label_of(value)
                )
                self._set_aside(label, _SETTING)
        for name, quantity in household.wanted.items():
            add_on = questions.add_ons[name]
            option = add_on.options.get(tariff.id)
            if name in plan.includes:
                self.remarks.append(Text("{label}は月額に含まれています。", label=add_on.label))
            elif option is None:
                self._set_aside(add_on.label)
            elif quantity > option.included:
                self._order(option, quantity - option.included)
        for name in list(self.options):
            self._add_prerequisites(tariff.option[name])
        if self.calls and "calls" not in tariff.entry_list:
            self.calls = ()
            self._set_aside(Text("通話料"))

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

    def _set_aside(self, label: Words, group: str = "") -> None:
        self.missing.append(Unpriced(Item("", group, label, ""), "monthly"))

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
        )


def cost_of(
    prices: PriceList, tariff: Tariff, plan: Plan, household: Household, key: str = ""
) -> PlanCost:
    """Raises Refused if the plan itself cannot be ordered."""
    draft = _Draft(questionnaire(prices.catalog), tariff, plan, household)
    while True:
        try:
            quote = prices.quote(draft.request())
        except Refused as refusal:
            if not draft.give_up(refusal.faults[0]):
                raise
        else:
            unpriced = (*quote.order.unpriced, *draft.missing)
            return PlanCost(
                key or plan.id, tariff, plan, household, quote, unpriced, tuple(draft.remarks)
            )
