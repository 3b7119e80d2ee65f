"""The tariff format's top level, and the data that all tariffs share."""

from datetime import date
from functools import cached_property
from typing import Literal

from pydantic import Field, NonNegativeInt, PositiveInt

from webquote.catalog.conditions import Facts
from webquote.catalog.model import Conditional, Id, Model
from webquote.catalog.owner_schemes import Scheme
from webquote.catalog.questions import EntryList, Option, Questions, Section
from webquote.catalog.rules import Rule
from webquote.engine import periods

Building = Literal["house", "apartment"]
Wiring = Literal["vdsl", "gfast", "fibre", "lan", "coax"]
Size = Literal["1-3", "4-7", "8-15", "16-"]
NoteKind = Literal["condition", "info", "reading"]


class Document(Model):
    id: Id
    title: str
    edition: date


class Period(Model):
    label: str
    source: str
    begins_next_day: bool = False
    skips_first_month: bool = False
    bills_end_date: bool = True
    prorated: bool = True
    short_stay: Literal["whole-month", "one-day"] = "one-day"

    @cached_property
    def rule(self) -> periods.Period:
        return periods.Period(**self.model_dump(exclude={"label", "source"}))


class Area(Model):
    """JIS codes. With `cities`, only those cities are served."""

    id: Id
    label: str
    prefectures: frozenset[str]
    cities: dict[str, str] = Field(default_factory=dict)


class Plan(Model):
    """A retail plan on the household comparison. `speed` is in Mb/s and `term` in months."""

    id: Id
    name: str
    # Other names that mean this plan alone on a price sheet.
    aliases: tuple[str, ...] = ()
    choices: dict[str, str]
    building: Building
    speed: NonNegativeInt
    term: NonNegativeInt = 0
    service: Literal["internet", "phone"] = "internet"
    area: str | None = None
    wiring: frozenset[Wiring] = frozenset()
    sizes: frozenset[Size] = frozenset()
    includes: frozenset[str] = frozenset()
    declared: str | None = None


class Remark(Conditional):
    """A `condition` stands beside the price; a `reading` is our ruling on what the terms leave open."""

    kind: NoteKind
    text: str
    source: str = ""


class Omission(Model):
    """A row of the terms that no quote includes, and why."""

    label: str
    source: str
    reason: str
    amount: int | None = None
    printed: int | None = None
    erratum: bool = False


class Table(Model):
    """A table of the terms that is shown and not calculated with."""

    id: Id
    title: str
    source: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    note: str = ""


class Declaration(Model):
    """A fact that only the customer can state."""

    id: Id
    label: str


class Network(Model):
    """Turns on the checks of `webquote.catalog.network`. Speeds are in kb/s."""

    speeds: dict[str, PositiveInt]
    local_from: PositiveInt
    intra_lines_above_top_speed: PositiveInt
    source: str
    prefectures: tuple[str, ...]


class Tariff(Questions):
    id: Id
    name: str
    company: str
    documents: tuple[Document, ...] = Field(min_length=1)
    periods: dict[str, Period] = Field(default_factory=dict)
    areas: tuple[Area, ...] = ()
    options: tuple[Option, ...] = ()
    lists: tuple[EntryList, ...] = ()
    rules: tuple[Rule, ...] = Field(min_length=1)
    plans: tuple[Plan, ...] = ()
    notes: tuple[Remark, ...] = ()
    declarations: tuple[Declaration, ...] = ()
    omissions: tuple[Omission, ...] = ()
    tables: tuple[Table, ...] = ()
    network: Network | None = None
    owner_schemes: tuple[Scheme, ...] = ()

    @property
    def edition(self) -> date:
        return self.documents[0].edition

    @cached_property
    def option(self) -> dict[str, Option]:
        return {option.id: option for option in self.options}

    def rules_worth_trying(self, facts: Facts) -> list[Rule]:
        """Most rules are for an option or a list that an order does not have."""
        return [rule for needed, rule in self._prerequisites if needed is None or facts.get(needed)]

    @cached_property
    def _prerequisites(self) -> list[tuple[str | None, Rule]]:
        return [(rule.each or rule.when.prerequisite(), rule) for rule in self.rules]

    @cached_property
    def rule_ids(self) -> frozenset[str]:
        return frozenset(rule.id for rule in self.rules)

    @cached_property
    def entry_list(self) -> dict[str, EntryList]:
        return {entries.id: entries for entries in self.lists}

    @cached_property
    def area(self) -> dict[str, Area]:
        return {area.id: area for area in self.areas}


class DatedAmount(Model):
    since: date
    amount: NonNegativeInt


class Levy(Model):
    """Before its first amount it is unpriced; after `known_through` the last is an estimate."""

    id: Id
    label: str
    amounts: tuple[DatedAmount, ...] = Field(min_length=1)
    known_through: date


class Need(Model):
    """Something a household asks for, which each tariff meets with an option of its own."""

    id: Id
    label: str
    section: Section
    max: PositiveInt = 1


class Common(Model):
    tax: tuple[DatedAmount, ...] = Field(min_length=1)
    levies: tuple[Levy, ...] = ()
    needs: tuple[Need, ...] = ()
    declarations: tuple[Declaration, ...] = ()
    notes: tuple[Remark, ...] = ()
    prefectures: dict[str, str]
