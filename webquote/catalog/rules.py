"""The tariff format's rules and their price tables."""

from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, StrictInt, model_validator

from webquote.catalog.conditions import Bounds, Facts
from webquote.catalog.model import Conditional, Id
from webquote.engine.bills import Item

_PRICE_KEYS = {"amount", "printed", "erratum", "unpriced", "by", "amounts"}
_QUANTITY_KEYS = {"per", "beyond", "step", "times"}


class Price(Conditional):
    """One row of a price table, before tax. `printed` is the terms' own tax-inclusive figure."""

    amount: StrictInt | Decimal | None = None
    printed: StrictInt | Decimal | None = None
    erratum: bool = False
    unpriced: bool = False
    label: str = ""
    source: str = ""
    # Rows of different parts add up to one fee.
    part: str = ""
    from_month: PositiveInt = 1
    to_month: PositiveInt | None = None
    per: str | None = None
    beyond: NonNegativeInt = 0
    step: PositiveInt = 1
    times: str | None = None

    @model_validator(mode="after")
    def _priced_or_not(self) -> Self:
        if self.unpriced == (self.amount is not None):
            raise ValueError("give either amount or unpriced = true")
        return self

    def quantity(self, facts: Facts) -> int:
        """Each started `step` of the fact `per` beyond `beyond`, times the fact `times`."""
        quantity = 1
        if self.per:
            quantity = -(-max(0, _number(facts, self.per) - self.beyond) // self.step)
        return quantity * _number(facts, self.times) if self.times else quantity

    @cached_property
    def key(self) -> str:
        """Names the row within its rule. Stored price revisions refer to it."""
        matches = [
            ",".join(f"{name}={_written(allowed)}" for name, allowed in sorted(match))
            for match in self.when.matches
        ]
        words = ["|".join(matches), self.part, f"from={self.from_month}" * (self.from_month > 1)]
        return ",".join(word for word in words if word)


def _number(facts: Facts, name: str) -> int:
    value = facts.get(name)
    return value if isinstance(value, int) else 0


def _written(allowed: frozenset[str] | Bounds) -> str:
    if isinstance(allowed, Bounds):
        return "..".join("" if end is None else str(end) for end in (allowed.low, allowed.high))
    return "+".join(sorted(allowed))


class BaseRule(Conditional):
    id: Id
    label: str
    source: str
    group: str = ""
    document: str = ""
    taxable: bool = True
    # The id of a list: the rule is tried on each of its entries.
    each: str | None = None

    @cached_property
    def item(self) -> Item:
        return Item(self.id, self.group, self.label, self.source, self.taxable)


class PricedRule(BaseRule):
    prices: tuple[Price, ...] = Field(min_length=1)

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, data: Any) -> Any:
        """A rule with one price may give it directly, and a row may tabulate `amounts` `by` a choice."""
        if not isinstance(data, dict):
            return data
        rule = {
            key: value for key, value in data.items() if key not in _PRICE_KEYS | _QUANTITY_KEYS
        }
        own = {key: value for key, value in data.items() if key in _PRICE_KEYS}
        shared = {key: value for key, value in data.items() if key in _QUANTITY_KEYS}
        if own and "prices" in data:
            raise ValueError("give either prices or a single amount")
        rows = data.get("prices", [own])
        if isinstance(rows, list) and all(isinstance(row, dict) for row in rows):
            rule["prices"] = [price for row in rows for price in _tabulated(shared | row)]
        return rule


def _tabulated(row: dict[str, Any]) -> list[dict[str, Any]]:
    if "by" not in row:
        return [row]
    by, amounts, when = row.pop("by"), row.pop("amounts", None), row.pop("when", {})
    if not (isinstance(by, str) and isinstance(amounts, dict) and isinstance(when, dict)):
        raise ValueError("by needs a table of amounts, and at most one table in when")
    prices = []
    for value, cell in amounts.items():
        figures = zip(
            ("amount", "printed"), cell if isinstance(cell, list) else [cell], strict=False
        )
        prices.append(row | dict(figures) | {"when": when | {by: value}})
    return prices


class RecurringRule(PricedRule):
    """`metered` is a month's stated use at a unit price; it is billed as `usage`."""

    kind: Literal["recurring", "metered"]
    period: str


class OneOffRule(PricedRule):
    kind: Literal["one-off"]


class MarkupRule(BaseRule):
    """`percent` more on the one-off fees in `targets`, less an `exempt` amount."""

    kind: Literal["markup"]
    targets: frozenset[str]
    percent: PositiveInt
    exempt: NonNegativeInt = 0


class InstalmentsRule(BaseRule):
    """Spreads the one-off fees in `targets`, from the month after `period` begins."""

    kind: Literal["instalments"]
    targets: frozenset[str]
    count: Annotated[int, Field(ge=2)]
    period: str
    opening: PositiveInt | None = None
    balance_label: str
    balance_source: str


class LevyRule(BaseRule):
    """The levy `levy` of the common data, for the sum of the options in `numbers`."""

    kind: Literal["levy"]
    levy: str
    numbers: tuple[str, ...]


class CapRule(PricedRule):
    """Applies when at least `least` different options among `options` are held."""

    kind: Literal["cap"]
    options: frozenset[str]
    least: PositiveInt = 2


class DiscountRule(PricedRule):
    """`last` takes it after campaigns, from what they leave."""

    kind: Literal["discount"]
    targets: frozenset[str]
    whole_months_of: str | None = None
    last: bool = False


class PercentDiscountRule(BaseRule):
    kind: Literal["percent-discount"]
    targets: frozenset[str]
    percent: Annotated[int, Field(gt=0, le=100)]


class TermDiscountRule(BaseRule):
    kind: Literal["term-discount"]
    targets: frozenset[str]
    percent: Annotated[int, Field(gt=0, le=100)]
    months: PositiveInt
    exit_percent: Annotated[int, Field(ge=0, le=100)]
    exit_label: str
    exit_source: str
    ordinary_months: PositiveInt


class ExitFeeRule(PricedRule):
    """With `months`, owed only while that term binds."""

    kind: Literal["exit-fee"]
    months: PositiveInt | None = None
    counted_from: Literal["start-month", "billing-month", "first-full-month"] = "start-month"
    free_months: NonNegativeInt = 0
    free_on_last_day: bool = False


class MinimumPeriodRule(BaseRule):
    kind: Literal["minimum-period"]
    targets: frozenset[str]
    months: PositiveInt


Timing = Literal["initial", "monthly", "exit"]


class UnpricedRule(BaseRule):
    """A charge whose amount the terms do not give."""

    kind: Literal["unpriced"]
    timing: Timing


Rule = Annotated[
    RecurringRule
    | OneOffRule
    | MarkupRule
    | InstalmentsRule
    | LevyRule
    | CapRule
    | DiscountRule
    | PercentDiscountRule
    | TermDiscountRule
    | ExitFeeRule
    | MinimumPeriodRule
    | UnpricedRule,
    Field(discriminator="kind"),
]
