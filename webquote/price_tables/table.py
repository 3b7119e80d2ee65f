"""Arranges a tariff's rules as a price table, in the reader's language."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from itertools import groupby
from typing import NamedTuple

from webquote.catalog import rules
from webquote.catalog.conditions import Bounds, Facts
from webquote.catalog.questions import Option
from webquote.catalog.request import QuoteRequest, Refused
from webquote.catalog.revisions import price_key
from webquote.catalog.tariff import Tariff
from webquote.engine.words import Text
from webquote.i18n import say
from webquote.price_tables.amounts import Amounts, Change, Figure, LevyHistory
from webquote.price_tables.conditions import Phrasebook, joined
from webquote.price_tables.reach import Reach
from webquote.price_tables.workings import figure, option_limits, workings
from webquote.quoting.price_list import PriceList

_SECTIONS = {
    "monthly": Text("月額料金"),
    "discounts": Text("割引"),
    "initial": Text("初期費用・工事費"),
    "exit": Text("解約時の費用"),
    "phone": Text("電話"),
    "calls": Text("通話料"),
    "tv": Text("テレビ"),
    "options": Text("オプション"),
}
_SECTION_OF_GROUP = {
    **dict.fromkeys(["phone", "second-phone", "phone-alone", "phone-pack"], "phone"),
    **dict.fromkeys(["tv", "channel"], "tv"),
    **dict.fromkeys(["add-on", "payment"], "options"),
}
_MONTHLY, _ONCE, _EXIT = Text("月額"), Text("初回"), Text("解約時")
_TIMINGS = {"monthly": _MONTHLY, "initial": _ONCE, "exit": _EXIT}
_TIMING_OF_KIND = {
    **dict.fromkeys(["recurring", "cap", "levy"], _MONTHLY),
    **dict.fromkeys(["one-off", "markup"], _ONCE),
    **dict.fromkeys(["exit-fee", "minimum-period"], _EXIT),
}
# A longer table is split under the first phrase of its rows' conditions.
_LONGEST_PLAIN_TABLE = 8


class Row(NamedTuple):
    """One price. `figure` is None while it is unknown; `original` is the terms' own, once revised."""

    heading: str
    name: str
    details: list[str]
    plans: list[str]
    source: str
    figure: Figure | None
    original: Figure | None
    price: rules.Price
    changes: list[Change]
    closed: date | None


class Entry(NamedTuple):
    """One rule. Without `rows` it has no amount, and `figure` says what it does, if that is known."""

    rule: rules.Rule
    timing: str
    details: list[str]
    period: int | None
    figure: str
    rows: list[Row]
    closed: date | None

    @property
    def groups(self) -> list[tuple[str, list[Row]]]:
        return [(title, list(rows)) for title, rows in groupby(self.rows, lambda r: r.heading)]


class Section(NamedTuple):
    id: str
    title: Text
    entries: list[Entry]


class Sheet:
    def __init__(self, prices: PriceList, tariff: Tariff, today: date) -> None:
        self.tariff = tariff
        self._amounts = Amounts(prices, today)
        self._reach = Reach(tariff)
        self._phrasebooks = {
            each: Phrasebook(tariff, prices.catalog.prefectures, each)
            for each in (None, *tariff.entry_list)
        }
        self._plans = list(_retail_plans(prices, tariff, today))
        self.entries = [self._entry(rule) for rule in tariff.rules]
        self.notes = [*tariff.notes, *prices.catalog.common.notes]

    @property
    def words(self) -> Phrasebook:
        return self._phrasebooks[None]

    @property
    def sections(self) -> list[Section]:
        sections = {name: Section(name, title, []) for name, title in _SECTIONS.items()}
        for entry in self.entries:
            sections[self._section_of(entry.rule)].entries.append(entry)
        return [section for section in sections.values() if section.entries]

    @property
    def rows(self) -> list[tuple[Entry, Row]]:
        return [(entry, row) for entry in self.entries for row in entry.rows]

    @property
    def unpriced(self) -> list[tuple[Entry, list[Row]]]:
        """Each rule with no known amount, or with some rows that have none."""
        found = [(e, [row for row in e.rows if row.figure is None]) for e in self.entries]
        return [(entry, rows) for entry, rows in found if rows or entry.rule.kind == "unpriced"]

    @property
    def levies(self) -> list[LevyHistory]:
        names = [rule.levy for rule in self.tariff.rules if isinstance(rule, rules.LevyRule)]
        return [self._amounts.levy(name) for name in dict.fromkeys(names)]

    def _section_of(self, rule: rules.Rule) -> str:
        timing = self._timing(rule)
        if timing is _EXIT:
            return "exit"
        if rule.kind.endswith("discount"):
            return "discounts"
        if rule.each == "calls":
            return "calls"
        if rule.kind == "levy":
            return "phone"
        option = self._option_of(rule)
        if option and (service := option.section or option.need) in ("phone", "tv"):
            return str(service)
        if rule.group == "add-on":
            return "options"
        if timing is _ONCE or rule.kind == "instalments":
            return "initial"
        return _SECTION_OF_GROUP.get(rule.group, "options" if option else "monthly")

    def _timing(self, rule: rules.Rule) -> Text | None:
        if isinstance(rule, rules.UnpricedRule):
            return _TIMINGS[rule.timing]
        return _TIMING_OF_KIND.get(rule.kind)

    def _option_of(self, rule: rules.Rule) -> Option | None:
        """The option whose own price this is."""
        held = [
            self.tariff.option[name]
            for match in rule.when.matches
            for name, allowed in match
            if name in self.tariff.option and isinstance(allowed, Bounds) and allowed.low
        ]
        return held[0] if len(held) == 1 else None

    def _entry(self, rule: rules.Rule) -> Entry:
        timing = self._timing(rule)
        closed = self._reach.closed_from(rule)
        return Entry(
            rule,
            say(timing) if timing else "",
            list(self._details(rule)),
            list(self.tariff.periods).index(rule.period) + 1 if rule.kind == "recurring" else None,
            figure(rule),
            self._rows(rule, closed) if isinstance(rule, rules.PricedRule) else [],
            closed,
        )

    def _details(self, rule: rules.Rule) -> Iterator[str]:
        words, option = self._phrasebooks[rule.each], self._option_of(rule)
        own = option if option and (option.id == rule.id or option.label == rule.label) else None
        if when := words.sentence(rule.when, own.id if own else ""):
            yield say("【条件】{when}", when=when)
        if unless := words.sentence(rule.unless):
            yield say("【対象外】{unless}", unless=unless)
        sentences = list(workings(self.tariff, rule))
        if targets := self._targets(rule):
            sentences.append(say("対象は{targets}です。", targets=targets))
        if rule.each == "lines" and rule.kind != "unpriced":
            sentences.insert(0, say("1回線ごとの料金です。"))
        if own:
            sentences += option_limits(self.tariff, own)
            if when := words.sentence(own.when):
                yield say("【条件】{when}", when=when)
            if unless := words.sentence(own.unless):
                yield say("【対象外】{unless}", unless=unless)
        if sentences:
            yield "".join(sentences)

    def _targets(self, rule: rules.Rule) -> list[str]:
        """The fees that a rule acts on. One that shares its name with another is told by its condition."""
        names: frozenset[str] = getattr(rule, "targets", frozenset())
        fees = [fee for fee in self.tariff.rules if fee.kind in ("recurring", "metered", "one-off")]
        spared = {fee.label for fee in fees if not fee.item.is_among(names)}
        labels = []
        for fee in fees:
            if fee.item.is_among(names) and self._reach.can_meet(rule, fee):
                when = fee.label in spared and self._phrasebooks[fee.each].sentence(fee.when)
                labels.append(
                    say("{fee}（{when}）", fee=fee.label, when=when) if when else fee.label
                )
        return list(dict.fromkeys(labels))

    def _rows(self, rule: rules.PricedRule, rule_closed: date | None) -> list[Row]:
        words = self._phrasebooks[rule.each]
        conditions = [words.alternatives(price.when) for price in rule.prices]
        openings = Counter(matches[0][0] for matches in conditions if len(matches) == 1)
        rows = []
        for price, matches in zip(rule.prices, conditions, strict=True):
            heading, condition = "", words.sentence(price.when)
            if len(rule.prices) > _LONGEST_PLAIN_TABLE and len(matches) == 1:
                first, *rest = matches[0]
                if openings[first] > 1:
                    heading, condition = first, joined(rest)
            name, *details = _row_words(words, price, condition) or [""]
            key = price_key(self.tariff, rule, price)
            current = self._amounts.current(key, rule, price)
            original = None if price.amount is None else self._amounts.figure(rule, price.amount)
            closed = self._reach.closed_from(rule, price)
            row = Row(
                heading=heading,
                name=name,
                details=details,
                plans=self._plans_paying(rule, price),
                source=price.source if price.source != rule.source else "",
                figure=current,
                original=original if original != current else None,
                price=price,
                changes=self._amounts.changes(key, rule),
                closed=closed if closed != rule_closed else None,
            )
            rows.append(row)
        return _grouped(rows)

    def _plans_paying(self, rule: rules.PricedRule, price: rules.Price) -> list[str]:
        """A base fee names its retail plans, which subscribers know better than the terms' classes."""
        if rule.group != "internet":
            return []
        return [name for name, facts in self._plans if rule.applies(facts) and price.applies(facts)]


def _retail_plans(prices: PriceList, tariff: Tariff, today: date) -> Iterator[tuple[str, Facts]]:
    """Each plan that can be ordered alone: its name less the tariff's, and its facts."""
    for plan in tariff.plans:
        request = QuoteRequest(
            tariff=tariff.id, start=today, applied=today, months=1, choices=plan.choices
        )
        with suppress(Refused):
            name = say(plan.name).removeprefix(say(tariff.name)).strip()
            yield name or say(plan.name), prices.quote(request).order.facts


def _row_words(words: Phrasebook, price: rules.Price, condition: str) -> list[str]:
    unless = words.sentence(price.unless)
    said = [
        say(price.label) or (say("加算額") if price.part else ""),
        condition,
        _months(price),
        unless and say("{unless}以外", unless=unless),
        words.quantity(price),
    ]
    return [phrase for phrase in said if phrase]


def _grouped(rows: list[Row]) -> list[Row]:
    """Rows under one heading stand together; those under none come first."""
    headings = list(dict.fromkeys(["", *(row.heading for row in rows)]))
    return sorted(rows, key=lambda row: headings.index(row.heading))


def _months(price: rules.Price) -> str:
    if price.to_month:
        return say("{first}〜{last}か月目", first=price.from_month, last=price.to_month)
    return say("{first}か月目から", first=price.from_month) if price.from_month > 1 else ""
