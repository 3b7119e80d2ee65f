"""Which of the form's further questions are worth asking in the visitor's area."""

import re
from collections.abc import Hashable
from typing import NamedTuple

from webquote.catalog.request import Channel
from webquote.catalog.tariff import Declaration
from webquote.household.pages.form import HouseholdForm
from webquote.household.questionnaire import AddOn, Setting
from webquote.memo import Memo
from webquote.quoting.price_list import PriceList

_PREFIX = re.compile("^(n|x|calls|minutes)-")
_OWN = re.compile(f"{_PREFIX.pattern}|(add|declared|country)$")
_MOST_EXTRAS = 100


class Extras(NamedTuple):
    add_ons: list[AddOn]
    settings: list[Setting]
    declarations: list[Declaration]
    answered: set[str]
    # What was entered for them, as it was typed.
    typed: tuple[tuple[str, ...], ...]

    @property
    def key(self) -> Hashable:
        """All that the questions show, add-ons and their prices aside."""
        asked = [*(s.choice.id for s in self.settings), "", *(d.id for d in self.declarations)]
        return tuple(asked), self.typed

    def is_answered(self, names: list[str]) -> bool:
        return not self.answered.isdisjoint(names)


def extras_for(form: HouseholdForm, prices: PriceList, channel: Channel) -> Extras:
    """Those of the tariffs that serve the area, and any that has been answered already."""
    areas = prices.catalog.areas_covering(form["prefecture"].data, form["city"].data or None)
    typed = tuple([(f.name, *f.raw_data) for f in form if f.raw_data and _OWN.match(f.name)])
    remembered: Memo[Extras] = prices.memo("extras", _MOST_EXTRAS)
    return remembered.get(
        (areas, typed, form.applied, channel),
        lambda: _extras(form, prices, channel, areas, typed),
    )


def _extras(
    form: HouseholdForm,
    prices: PriceList,
    channel: Channel,
    areas: frozenset[tuple[str, str]],
    typed: tuple[tuple[str, ...], ...],
) -> Extras:
    questions = form.questions
    serving = {tariff.id for tariff in questions.serving(areas) if prices.lists(tariff)}
    answered = {
        value if name == "add" else _PREFIX.sub("", name)
        for name, value in form.answers
        if _OWN.match(name)
    }
    add_ons = [
        add_on
        for name, add_on in questions.add_ons.items()
        if add_on.is_open(form.applied) and (serving & add_on.options.keys() or name in answered)
    ]
    settings = [
        setting
        for name, setting in questions.settings.items()
        if serving.intersection(setting.tariffs) or name in answered
    ]
    needed = {
        *(entry.id for entry in prices.declarations_in_use(form.applied, channel)),
        *(plan.declared for t in questions.tariffs if t.id in serving for plan in t.plans),
        *form["declared"].data,
    }
    return Extras(
        add_ons,
        settings,
        [entry for name, entry in prices.catalog.declarations.items() if name in needed],
        answered,
        typed,
    )
