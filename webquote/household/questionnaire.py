"""The questions that the catalog's household tariffs add to the form."""

from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import NamedTuple

from webquote.catalog.catalog import Catalog
from webquote.catalog.questions import Choice, EntryList, Option, Section
from webquote.catalog.tariff import Area, Tariff


class AddOn(NamedTuple):
    """One question for all the tariffs' options that meet the same need or share an id."""

    id: str
    label: str
    section: Section
    max: int
    options: dict[str, Option]

    def is_open(self, applied: date) -> bool:
        return any(option.is_open(applied) for option in self.options.values())


class Setting(NamedTuple):
    choice: Choice
    tariffs: list[str]

    @property
    def default(self) -> str:
        return self.choice.ask_default or self.choice.default or ""


@dataclass(frozen=True, eq=False)
class Questionnaire:
    tariffs: tuple[Tariff, ...]
    add_ons: dict[str, AddOn]
    settings: dict[str, Setting]
    terms: tuple[int, ...]
    calls: EntryList | None

    def serving(self, prefecture: str, city: str | None) -> frozenset[str]:
        return frozenset(
            tariff.id
            for tariff in self.tariffs
            if not tariff.areas or any(covers(area, prefecture, city) for area in tariff.areas)
        )


def covers(area: Area, prefecture: str, city: str | None) -> bool:
    return prefecture in area.prefectures and (not area.cities or city in area.cities)


@cache
def questionnaire(catalog: Catalog) -> Questionnaire:
    tariffs = tuple(tariff for tariff in catalog.tariffs.values() if tariff.plans)
    add_ons = {n.id: AddOn(n.id, n.label, n.section, n.max, {}) for n in catalog.common.needs}
    settings: dict[str, Setting] = {}
    for tariff in tariffs:
        for option in tariff.options:
            if option.need:
                add_ons[option.need].options[tariff.id] = option
            elif option.section:
                # A feature of each phone line is asked for once, not by number.
                most = 1 if option.at_most else option.max
                own = AddOn(option.id, option.label, option.section, most, {})
                add_ons.setdefault(option.id, own).options[tariff.id] = option
        for choice in tariff.choices:
            if choice.ask:
                settings.setdefault(choice.id, Setting(choice, [])).tariffs.append(tariff.id)
    return Questionnaire(
        tariffs,
        add_ons,
        dict(sorted(settings.items(), key=lambda pair: pair[1].choice.ask != "common")),
        tuple(sorted({plan.term for tariff in tariffs for plan in tariff.plans})),
        next((t.entry_list["calls"] for t in tariffs if "calls" in t.entry_list), None),
    )
