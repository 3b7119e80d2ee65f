"""Reads the query of /switch, and holds all that the page shows."""

from contextlib import suppress
from datetime import date
from functools import cached_property
from urllib.parse import urlencode

from werkzeug.datastructures import MultiDict
from wtforms import Field

from webquote import typed
from webquote.catalog.request import Refused
from webquote.engine.months import Month
from webquote.engine.words import Text
from webquote.household.household import Household
from webquote.household.pages.page import ComparisonPage, PageSetup
from webquote.i18n import say
from webquote.switching import advice
from webquote.switching.moves import Move, Switch, Timing, best_of
from webquote.switching.pages.forms import BillForm, DatesForm, OverlapForm, details_form_for
from webquote.switching.present_contract import (
    ExistingPlan,
    Present,
    existing_plans,
    present_in_tariff,
)
from webquote.switching.typed_contract import present_as_typed
from webquote.typed import echoed
from webquote.ui.fields import Query

OTHER = "other"


def example(today: date) -> Query:
    """A made-up bill, and no carrier's prices."""
    return [
        ("bill-monthly", "6930"),
        ("bill-fee", "10450"),
        ("bill-term", "24"),
        ("bill-renewal", str(Month.of(today) + 4)),
        ("bill-free", "3"),
        ("bill-balance", "8800"),
        ("bill-instalment", "880"),
        ("bill-removal", "0"),
    ]


class SwitchPage:
    """`new` is the comparison of new lines. `switch` is None when a form has errors."""

    def __init__(self, setup: PageSetup, path: str, query: "MultiDict[str, str]") -> None:
        self.path = path
        self._setup, self._today = setup, setup.applied
        self.notices: list[Text] = []
        query = query.copy()
        if not any(name.startswith(("from", "bill-")) for name in query):
            query.update(example(self._today))
        query.poplist("pin")
        self._drop_past_start(query)
        self.new = ComparisonPage(setup, query)
        self.notices += self.new.notices
        self.offers = existing_plans(setup.prices.catalog)
        self.held = self._held(query.get("from", OTHER))
        self.source = self.held.id if self.held else OTHER
        self.source_changed = query.get("from-shown", self.source) != self.source
        self.bill = BillForm(query, self._today)
        self.dates = DatesForm(query, self._today)
        self.overlap = OverlapForm(query)
        self.details = self.held and details_form_for(setup.prices.catalog, self.held.id)(query)
        own = [self.dates, self.details] if self.details else [self.bill]
        self._forms = [*own, self.overlap]
        self._drop_withdrawn(query)
        faulty = [form for form in self._forms if not form.validate()]
        self.notices += filter(None, (self.dates.start.assumption, self.dates.applied.assumption))
        self.switch = None if faulty else self._switch()
        self.plan_key = echoed(query.get("plan", ""))
        self.chosen = self._chosen(self.plan_key)

    def _drop_past_start(self, query: "MultiDict[str, str]") -> None:
        # What cannot be read is left for the form to report.
        with suppress(ValueError):
            text = query.get("start", "")
            start = (
                Month.of(typed.parse_month(text)).last
                if typed.is_month_alone(text)
                else typed.parse_date(text)
            )
            if start < self._today:
                del query["start"]
                self.notices.append(
                    Text(
                        "新しい回線のご利用開始日（{day}）は過ぎているため、これからお申し込みの場合の日付で計算しています。",
                        day=start,
                    )
                )

    def _held(self, id: str) -> ExistingPlan | None:
        if id not in self.offers and id not in (OTHER, ""):
            self.notices.append(
                Text(
                    "ご契約「{name}」は一覧にありません。選び直すか、請求書の金額を入力してください。",
                    name=echoed(id),
                )
            )
        return self.offers.get(id)

    def _drop_withdrawn(self, query: "MultiDict[str, str]") -> None:
        gone = [
            v for form in self._forms for _, values in form.drop_unknown_values() for v in values
        ]
        if self.details:
            known = {field.name for field in self.details}
            gone += [
                echoed(name.split("-", 2)[2])
                for name in query
                if name.startswith(("from-n-", "from-x-")) and name not in known and query[name]
            ]
        # Choosing another contract leaves the last one's answers behind as a matter of course.
        if gone and not self.source_changed:
            self.notices.append(
                Text(
                    "いまのご契約の「{names}」は一覧にないため、条件から外しました。",
                    names=gone[:5],
                )
            )

    def _switch(self) -> Switch | None:
        comparison = self.new.comparison
        present = comparison and self._present(comparison.household)
        if not (comparison and present):
            return None
        return Switch(self._setup.prices, present, comparison, self.overlap.overlap.data or 0)

    def _present(self, household: Household) -> Present | None:
        prices, start = self._setup.prices, self.dates.start.data
        if self.details is None:
            return present_as_typed(self.bill.figures(), prices.catalog.tax, self._today)
        assert start is not None
        try:
            return present_in_tariff(
                prices,
                self.details.held,
                household,
                start=start,
                applied=self.dates.applied.data or start,
                settings=self.details.settings(),
                options=self.details.options(),
            )
        except Refused as refusal:
            for fault in refusal.faults:
                # The plan is one of the tariff's own, so only its date can rule it out.
                field = self.details.field_of(fault) or self.dates.applied
                field.errors = [*field.errors, say(fault.message)]
            return None

    def _chosen(self, key: str) -> Move | None:
        if not (key and self.switch and self.switch.moves):
            return None
        chosen = next((move for move in self.switch.moves if move.cost.key == key), None)
        if chosen is None:
            name = self.offers[key].name if key in self.offers else key
            self.notices.append(
                Text(
                    "「{name}」は乗り換え先の候補にないため、ほかのプランを表示しています。",
                    name=name,
                )
            )
        return chosen

    @property
    def fields(self) -> list[Field]:
        return [field for form in (*self._forms, self.new.form) for field in form]

    @property
    def is_example(self) -> bool:
        return self.held is None and self.bill.written() == example(self._today)

    @property
    def move(self) -> Move | None:
        """The plan whose timing is shown."""
        return self.chosen or (self.switch.lead if self.switch else None)

    @cached_property
    def timings(self) -> list[Timing]:
        if not (self.switch and self.move):
            return []
        return self.switch.timings(self.move)

    @cached_property
    def best(self) -> Timing | None:
        return best_of(self.timings) if self.timings else None

    @cached_property
    def verdict(self) -> Text | None:
        return advice.verdict(self.switch, self.move, self.best) if self.switch else None

    @property
    def url(self) -> str:
        """The page's whole state."""
        own = [pair for form in self._forms for pair in form.written()]
        plan = [("plan", self.chosen.cost.key)] if self.chosen else []
        return f"{self.path}?{urlencode([('from', self.source), *own, *plan])}&{self.new.query}"

    @property
    def blank_url(self) -> str:
        return f"{self.path}?from={OTHER}&{self.new.query}"
