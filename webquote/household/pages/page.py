"""The comparison as a page. The public site, the shop counter and the marketing preview share it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import groupby
from typing import NamedTuple
from urllib.parse import urlencode

from flask import Response, abort, request
from werkzeug.datastructures import MultiDict

from webquote import i18n
from webquote.catalog.request import Channel
from webquote.engine.words import Text, Words
from webquote.household import advice, summary
from webquote.household.costs import PlanCost
from webquote.household.household import SERVICES
from webquote.household.pages import chart, pins
from webquote.household.pages.extras import Extras, extras_for
from webquote.household.pages.form import form_for
from webquote.household.ranking import Comparison, compare
from webquote.household.savings import by_waiting, savings
from webquote.quoting.price_list import PriceList
from webquote.ui.fields import Query
from webquote.ui.live import render_live, wants_fragment

COST_TABLE = "cost-table"
# Fills whole rows of two or three. More are shown if the first fully priced plan is not among them.
_SHOWN_AT_FIRST = 6


class PlanGroup(NamedTuple):
    incomplete: bool
    shown: list[PlanCost]
    folded: list[PlanCost]


@dataclass(frozen=True, kw_only=True)
class PageSetup:
    """Where the comparison is shown, and for whom.

    `preset` fills in an empty query and `kept` rides along in every URL. `plan_action` is the label
    and path of a further link on each plan, which gets the page's query and `plan=<key>`.
    """

    prices: PriceList
    applied: date
    path: str
    channel: Channel = "web"
    preset: Mapping[str, str] = field(default_factory=dict)
    kept: Mapping[str, str] = field(default_factory=dict)
    pdf_path: str | None = None
    plan_action: tuple[str, str] | None = None
    keeps_history: bool = True


class ComparisonPage:
    """`comparison` is None when the form has errors."""

    def __init__(self, setup: PageSetup, query: "MultiDict[str, str]") -> None:
        self.setup = setup
        self.form = form_for(setup.prices.catalog)(query, setup.applied, setup.preset)
        self.notices: list[Text] = list(self.form.withdrawn)
        self.comparison: Comparison | None = None
        self.pins: list[pins.Pin] = []
        self.pin_values = pins.pinned_values(query)
        if self.form.validate():
            household = self.form.household(setup.channel)
            self.comparison = compare(setup.prices, household)
            self.pins = list(
                pins.read_pins(
                    self.pin_values, self.form, setup.prices, setup.channel, self.notices
                )
            )
            self.pin_values = [pin.value for pin in self.pins]
            if household.start < setup.applied:
                self.notices.append(
                    Text(
                        "ご利用開始日が過去の日付です。料金は、{day}にお申し込みの場合のものです。",
                        day=setup.applied,
                    )
                )

    @cached_property
    def costs(self) -> list[PlanCost]:
        return self.comparison.sorted_by(self.form.sort.data) if self.comparison else []

    @property
    def groups(self) -> list[PlanGroup]:
        """Plans that can price every monthly service, and then those that cannot."""
        groups = []
        for incomplete, group in groupby(self.costs, key=lambda cost: cost.lacks("monthly")):
            costs = list(group)
            leader = next((n for n, cost in enumerate(costs, 1) if not cost.unpriced), 0)
            shown = _SHOWN_AT_FIRST * max(1, -(-leader // _SHOWN_AT_FIRST))
            groups.append(PlanGroup(incomplete, costs[:shown], costs[shown:]))
        return groups

    @cached_property
    def featured(self) -> list[PlanCost]:
        """The pinned plans, or else a few that stand for the rest."""
        if self.pins or not self.comparison:
            return [pin.cost for pin in self.pins]
        return self.comparison.representatives(chart.MOST_LINES)

    def cost(self, key: str | None) -> PlanCost | None:
        """By `PlanCost.key`: a plan's id, or `pin-1` to `pin-4`."""
        return next(
            (c for c in (*self.costs, *(pin.cost for pin in self.pins)) if c.key == key), None
        )

    @cached_property
    def query(self) -> str:
        """The page's whole state."""
        return self._encoded(self.form.answers)

    def _encoded(self, answers: Query) -> str:
        language = i18n.language.get()
        spoken = [] if language == i18n.DEFAULT_LANGUAGE else [("lang", language)]
        return urlencode(
            [
                *answers,
                *(("pin", value) for value in self.pin_values),
                *self.setup.kept.items(),
                *spoken,
            ]
        )

    def url_with(self, **answers: str) -> str:
        others = [pair for pair in self.form.answers if pair[0] not in answers]
        return f"{self.setup.path}?{self._encoded([*others, *answers.items()])}"

    def url_of_pin(self, pin: pins.Pin) -> str:
        return f"{self.setup.path}?{self._encoded(pin.query)}"

    @cached_property
    def pin_suffix(self) -> str:
        return pins.own_answers(self.form)

    @property
    def can_pin(self) -> bool:
        return len(self.pins) < pins.MOST_PINS

    @cached_property
    def verdict(self) -> Text | None:
        return advice.verdict(self.comparison) if self.comparison else None

    @property
    def conditions(self) -> list[Words]:
        """The main answers in words, since the form may be out of view and is not printed."""
        if not self.comparison:
            return []
        household = self.comparison.household
        return [
            *summary.home_in_words(self.setup.prices.catalog, household),
            SERVICES[household.service].label,
            Text("{day}に利用開始", day=household.start),
        ]

    def own_answers(self, cost: PlanCost) -> list[Words]:
        """What tells two pins of one plan apart."""
        catalog, household = self.setup.prices.catalog, cost.household
        return [
            SERVICES[household.service].label,
            *summary.add_ons_in_words(catalog, household),
            *summary.settings_in_words(catalog, household),
        ]

    @property
    def findings(self) -> list[Text]:
        return list(advice.findings(self.comparison)) if self.comparison else []

    def savings(self, cost: PlanCost) -> list[Text]:
        return savings(self.setup.prices, cost)

    def savings_by_waiting(self, cost: PlanCost) -> list[Text]:
        """The one saving that is quick enough to look for on every plan's card."""
        return list(by_waiting(cost))

    @property
    def pinned_rows(self) -> list[summary.Row]:
        return summary.side_by_side(
            self.setup.prices.catalog, [pin.cost for pin in self.pins], with_conditions=True
        )

    @cached_property
    def chart(self) -> chart.Chart:
        return chart.chart(self.featured)

    @property
    def area_key(self) -> str:
        return f"{self.form['prefecture'].data}:{self.form['city'].data}"

    @cached_property
    def extras(self) -> Extras:
        return extras_for(self.form, self.setup.prices, self.setup.channel)


def comparison_response(setup: PageSetup, template: str, **context: object) -> Response:
    """`template` is the whole page: it includes `household/comparison.html`, and `household/head.html` in its head.

    `?open=` names a plan's bills or the chart's table. htmx gets just that; a plain link gets it above the plans.
    """
    page = ComparisonPage(setup, request.args)
    opened = request.args.get("open")
    context |= {"page": page, "opened": opened, "opened_cost": page.cost(opened)}
    if opened and wants_fragment():
        if not (page.cost(opened) or (opened == COST_TABLE and page.featured)):
            abort(404)
        return render_live(template, "household/opened.html", 200, **context)
    context["area_changed"] = request.args.get("area-shown") != page.area_key
    response = render_live(
        template, "household/result.html", 200 if page.comparison else 422, **context
    )
    if wants_fragment():
        response.headers["HX-Push-Url" if setup.keeps_history else "HX-Replace-Url"] = (
            f"{setup.path}?{page.query}"
        )
    return response
