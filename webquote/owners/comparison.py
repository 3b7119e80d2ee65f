"""Compares a scheme's plans for one building: what its owner pays, and what each resident does."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from webquote.catalog.catalog import Catalog
from webquote.catalog.owner_schemes import OwnerPlan, Scheme
from webquote.catalog.request import QuoteRequest, Refused
from webquote.catalog.tariff import Tariff
from webquote.engine.bills import Bill, Line, Window
from webquote.engine.words import Text, Words
from webquote.quoting import figures
from webquote.quoting.price_list import PriceList, Quote
from webquote.quoting.side_by_side import (
    Condition,
    first_free_window,
    initial_lines,
    later_steps,
    termination_lines,
    usual_bill,
)

_A_YEAR = 12


@dataclass(frozen=True, kw_only=True)
class Enquiry:
    """`units` is None where the scheme does not ask for a size. `answers` are by choice."""

    tariff: Tariff
    scheme: Scheme
    start: date
    applied: date
    months: int
    units: int | None = None
    answers: Mapping[str, str] = field(default_factory=dict)


class Share(NamedTuple):
    """One payer's quote and its headline figures, with tax. `homes` is how many it covers."""

    quote: Quote
    homes: int = 1

    @property
    def monthly(self) -> Bill:
        return usual_bill(self.quote)

    @property
    def later_steps(self) -> list[figures.Step]:
        return later_steps(self.quote)

    @property
    def monthly_per_home(self) -> int:
        return self.monthly.total // self.homes

    @property
    def initial_lines(self) -> list[Line]:
        return initial_lines(self.quote)

    @property
    def initial(self) -> int:
        return figures.initial_fees(self.quote.schedule.bills[0])

    @property
    def total_per_home(self) -> int:
        return self.quote.schedule.total // self.homes

    @property
    def free_window(self) -> Window | None:
        return first_free_window(self.quote)

    def exit_lines(self, month: int) -> list[Line]:
        return termination_lines(self.quote.schedule.exits[month - 1].bill)


class Column(NamedTuple):
    """`extras` holds a resident's share with each option added, or None where it is not offered."""

    plan: OwnerPlan
    owner: Share | None
    resident: Share
    extras: dict[str, Share | None]

    @property
    def title(self) -> str:
        return self.plan.name

    @property
    def quote(self) -> Quote:
        """The owner's, or the resident's where the owner has no contract."""
        return (self.owner or self.resident).quote

    @property
    def quotes(self) -> list[Quote]:
        return [share.quote for share in (self.owner, self.resident) if share]


class Unfit(NamedTuple):
    plan: OwnerPlan
    reasons: list[Words]


class OwnerComparison(NamedTuple):
    enquiry: Enquiry
    columns: list[Column]
    unfit: list[Unfit]

    @property
    def tariff(self) -> Tariff:
        return self.enquiry.tariff

    @property
    def sample_month(self) -> int:
        """The month whose cost of leaving is itemised: a year on, or the last if that is sooner."""
        return min(_A_YEAR, self.enquiry.months)

    @property
    def conditions(self) -> list[Condition]:
        return list(_conditions(self.enquiry))


def offered_schemes(catalog: Catalog) -> dict[str, tuple[Tariff, Scheme]]:
    """By the scheme's id, with the tariff's before it if an earlier tariff has taken that."""
    schemes: dict[str, tuple[Tariff, Scheme]] = {}
    for tariff in catalog.tariffs.values():
        for scheme in tariff.owner_schemes:
            key = f"{tariff.id}-{scheme.id}" if scheme.id in schemes else scheme.id
            schemes[key] = tariff, scheme
    return schemes


def compare_for_owner(prices: PriceList, enquiry: Enquiry) -> OwnerComparison:
    comparison = OwnerComparison(enquiry, [], [])
    for plan in enquiry.scheme.plans:
        if plan.fit and enquiry.units and not plan.fit.takes(enquiry.units):
            comparison.unfit.append(Unfit(plan, [plan.fit.reason]))
            continue
        try:
            comparison.columns.append(_column(prices, enquiry, plan))
        except Refused as refusal:
            comparison.unfit.append(Unfit(plan, [fault.message for fault in refusal.faults]))
    return comparison


def _column(prices: PriceList, enquiry: Enquiry, plan: OwnerPlan) -> Column:
    scheme = enquiry.scheme
    choices = {**scheme.choices, **enquiry.answers, **plan.choices}
    homes = 1
    if scheme.size and scheme.size.choice and enquiry.units:
        homes = enquiry.units
        choices[scheme.size.choice] = str(homes)
    owner = None
    if not plan.resident_alone:
        owner = Share(_quote(prices, enquiry, choices | scheme.owner.choices), homes)
        choices |= scheme.resident.choices
    resident = _quote(prices, enquiry, choices)
    extras = {option: _with_option(prices, resident, option) for option in scheme.extras}
    return Column(plan, owner, Share(resident), extras)


def _quote(prices: PriceList, enquiry: Enquiry, choices: dict[str, str]) -> Quote:
    request = QuoteRequest(
        tariff=enquiry.tariff.id,
        start=enquiry.start,
        applied=enquiry.applied,
        months=enquiry.months,
        choices=choices,
    )
    try:
        return prices.quote(request)
    except Refused as refusal:
        refused = {fault.field.removeprefix("choices.") for fault in refusal.faults}
        dropped = refused & {ask.choice for ask in enquiry.scheme.asks if ask.where_offered}
        if not dropped & choices.keys():
            raise
        return _quote(prices, enquiry, {k: v for k, v in choices.items() if k not in dropped})


def _with_option(prices: PriceList, quote: Quote, option: str) -> Share | None:
    try:
        return Share(prices.quote(replace(quote.order.request, options={option: 1})))
    except Refused:
        return None


def _conditions(enquiry: Enquiry) -> Iterator[Condition]:
    scheme = enquiry.scheme
    yield Condition(Text("契約の方式"), scheme.label)
    if scheme.size and enquiry.units:
        yield Condition(scheme.size.label, Text("{units:,}戸", units=enquiry.units))
    for ask in scheme.asks:
        if ask.choice in enquiry.answers:
            yield Condition(ask.label, ask.values[enquiry.answers[ask.choice]])
    yield Condition(Text("ご利用開始日"), Text("{day}", day=enquiry.start))
    yield Condition(Text("試算する期間"), Text("{months}か月", months=enquiry.months))
