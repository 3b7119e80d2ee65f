"""Resolves a request against the catalog into an order: a contract for the engine, and what to say of it."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from typing import NamedTuple

from webquote import clock
from webquote.catalog import notes
from webquote.catalog.catalog import Catalog
from webquote.catalog.choices import answer_choices, option_faults, refusal_faults
from webquote.catalog.compiler import Compiler, NamedEntry, Unpriced
from webquote.catalog.conditions import Fact, Facts
from webquote.catalog.network import network_facts, placed
from webquote.catalog.notes import Note
from webquote.catalog.questions import EntryList
from webquote.catalog.reports import Basis, Report, mark
from webquote.catalog.request import (
    EARLIEST_DATE,
    LATEST_DATE,
    MAX_MONTHS,
    MAX_YEARS_TO_END,
    Fault,
    QuoteRequest,
    Refused,
)
from webquote.catalog.revisions import Revisions
from webquote.catalog.tariff import Document, NoteKind, Tariff
from webquote.engine.months import Month
from webquote.engine.rewards import Reward
from webquote.engine.schedule import Contract
from webquote.engine.words import Text, Words
from webquote.memo import Memo
from webquote.typed import echoed


@dataclass(frozen=True)
class Order:
    """`facts` holds every choice (defaults filled in) and option; `entries` the same for each list."""

    request: QuoteRequest
    tariff: Tariff
    facts: Facts
    entries: Mapping[str, Sequence[Facts]]
    contract: Contract
    unpriced: tuple[Unpriced, ...]
    notes: tuple[Note, ...]
    documents: tuple[Document, ...]
    revised_on: date | None
    basis: Basis
    reports: tuple[Report, ...]
    rewards: tuple[Reward, ...]

    @cached_property
    def mark(self) -> Text | None:
        """What says that its figures are second-hand, if any is."""
        return mark(report.evidence() for report in self.reports)

    def said(self, kind: NoteKind) -> list[Words]:
        return [note.text for note in self.notes if note.kind == kind]


class Compiled(NamedTuple):
    """All of an order that the length of stay does not change."""

    facts: Facts
    entries: Mapping[str, Sequence[Facts]]
    contract: Contract
    compiler: Compiler


def contract_key(catalog: Catalog, request: QuoteRequest) -> Hashable:
    """Equal for requests that compile to the same contract."""
    place = () if catalog.tariffs[request.tariff].prices_by_place else ("prefecture", "city")
    return request.key("months", "end", *place)


def _compiled(
    catalog: Catalog, request: QuoteRequest, revisions: Revisions, basis: Basis
) -> Compiled:
    tariff = catalog.tariffs[request.tariff]
    facts = _facts(catalog, tariff, request, basis)
    entries = {
        name: _entries(catalog, questions, request, facts)
        for name, questions in tariff.entry_list.items()
    }
    if tariff.network:
        entries["lines"] = placed(entries["lines"])
        facts |= network_facts(tariff.network, tariff.entry_list["lines"], entries["lines"])
    compiler = Compiler(catalog, tariff, request, revisions, basis)
    contract = compiler.compile(
        facts,
        {
            name: _named(catalog, tariff.entry_list[name], listed, facts)
            for name, listed in entries.items()
        },
    )
    return Compiled(facts, entries, contract, compiler)


def resolve(
    catalog: Catalog,
    request: QuoteRequest,
    revisions: Revisions,
    basis: Basis,
    memo: Memo[Compiled] | None = None,
) -> Order:
    """Raises Refused. A `memo` must be one kept for this catalog, these revisions and this basis."""
    if faults := list(_request_faults(catalog, request)):
        raise Refused(*faults)
    tariff = catalog.tariffs[request.tariff]
    compiling = partial(_compiled, catalog, request, revisions, basis)
    facts, entries, contract, compiler = (
        compiling() if memo is None else memo.get(contract_key(catalog, request), compiling)
    )
    if facts.get("prefecture") != request.prefecture and "prefecture" not in tariff.choice:
        facts = {**facts, "prefecture": request.prefecture or ""}
    last = _last_month(request)
    used = [
        (label, r)
        for label, r in compiler.revisions_used
        if r.effective <= last.last or r.applies_to == "new"
    ]
    documents = tuple(
        d for d in tariff.documents if d is tariff.documents[0] or d.id in compiler.documents
    )
    revised_on = max((r.effective for _, r in used if not r.report), default=None)
    behind = [*compiler.reports, *(r.report for _, r in used if r.report)]
    reports = tuple({report.id: report for report in behind}.values())
    return Order(
        request,
        tariff,
        facts,
        entries,
        contract,
        tuple(compiler.unpriced),
        tuple(
            dict.fromkeys(
                (
                    *notes.area_notes(catalog, tariff, request, facts),
                    *notes.assumptions(reports),
                    *notes.tariff_notes(catalog, tariff, facts, basis),
                    *notes.notes_on_prices(request, tariff, last, used, compiler.estimated_levies),
                )
            )
        ),
        documents,
        revised_on,
        basis,
        reports,
        tuple(compiler.rewards),
    )


def _last_month(request: QuoteRequest) -> Month:
    if request.end:
        return Month.of(request.end)
    return Month.of(request.start) + ((request.months or 1) - 1)


def _request_faults(catalog: Catalog, request: QuoteRequest) -> Iterator[Fault]:
    if request.tariff not in catalog.tariffs:
        yield Fault(
            "tariff", Text("「{name}」という料金表はありません。", name=echoed(request.tariff))
        )
    for name, day in (("start", request.start), ("applied", request.applied)):
        if not EARLIEST_DATE <= day <= LATEST_DATE:
            yield Fault(
                name,
                Text(
                    "日付は{low}から{high}の範囲で指定してください。",
                    low=EARLIEST_DATE,
                    high=LATEST_DATE,
                ),
            )
    if (request.months is None) == (request.end is None):
        yield Fault(
            "months", Text("利用月数（months）と解約日（end）は、どちらか一方を指定してください。")
        )
    elif request.months is not None and not 1 <= request.months <= MAX_MONTHS:
        yield Fault(
            "months", Text("利用月数は1から{high}の範囲で指定してください。", high=MAX_MONTHS)
        )
    elif request.end is not None and request.end < request.start:
        yield Fault("end", Text("解約日はご利用開始日以降の日付にしてください。"))
    elif request.end is not None and request.end.year - request.start.year >= MAX_YEARS_TO_END:
        yield Fault(
            "end",
            Text("解約日はご利用開始から{years}年未満にしてください。", years=MAX_YEARS_TO_END),
        )
    elif (
        request.end is not None
        and request.lists.get("lines")
        and _last_month(request) - Month.of(request.start) > MAX_MONTHS
    ):
        # Every bill of a network has hundreds of lines.
        yield Fault(
            "end",
            Text(
                "回線を指定する場合、解約日はご利用開始から{months}か月以内にしてください。",
                months=MAX_MONTHS,
            ),
        )
    if request.prefecture is not None and request.prefecture not in catalog.prefectures:
        yield Fault("prefecture", Text("都道府県は「13」のようなJISコードで指定してください。"))
    for name in sorted(request.declared - catalog.declarations.keys()):
        yield Fault("declared", Text("「{name}」という項目はありません。", name=echoed(name)))


def _facts(
    catalog: Catalog, tariff: Tariff, request: QuoteRequest, basis: Basis
) -> dict[str, Fact]:
    facts: dict[str, Fact] = {name: request.options.get(name, 0) for name in tariff.option}
    facts |= {name: len(request.lists.get(name, ())) for name in tariff.entry_list}
    facts |= {
        "applied": request.applied,
        "start": request.start,
        "works-day": _works_day(request.start),
    }
    if request.prefecture:
        facts["prefecture"] = request.prefecture
    facts |= answer_choices(
        tariff, request.choices, facts, request.applied, catalog.prefectures, "choices."
    )
    faults = list(
        option_faults(tariff, request.options, facts, request.applied, basis)
    ) or refusal_faults(tariff, facts)
    for name, listed in request.lists.items():
        if listed and name not in tariff.entry_list:
            faults.append(Fault(name, Text("この料金表では{name}を指定できません。", name=name)))
    if faults:
        raise Refused(*faults)
    return facts


def _works_day(day: date) -> str:
    if clock.is_working_day(day):
        return "working"
    return "year-end" if clock.is_year_end(day) else "holiday"


def _entries(
    catalog: Catalog, questions: EntryList, request: QuoteRequest, facts: Facts
) -> list[Facts]:
    listed = request.lists.get(questions.id, ())
    if not questions.min <= len(listed) <= questions.max:
        message = Text(
            "{label}は{low}件から{high}件まで指定できます（ご指定は{count:,}件です）。",
            label=questions.label,
            low=questions.min,
            high=questions.max,
            count=len(listed),
        )
        raise Refused(Fault(questions.id, message))
    entries: list[Facts] = []
    faults: list[Fault] = []
    for position, given in enumerate(listed):
        prefix = f"{questions.id}.{position}."
        try:
            entry = answer_choices(
                questions, given, facts, request.applied, catalog.prefectures, prefix
            )
        except Refused as refusal:
            faults += refusal.faults
            continue
        faults += refusal_faults(questions, {**facts, **entry}, prefix)
        entries.append(entry)
    if faults:
        raise Refused(*faults)
    return entries


def _named(
    catalog: Catalog, questions: EntryList, entries: Sequence[Facts], facts: Facts
) -> list[NamedEntry]:
    named = []
    for number, entry in enumerate(entries, 1):
        words = [
            catalog.prefectures[str(entry[name])]
            if questions.choice[name].prefectures
            else questions.choice[name].label_of(entry[name])
            for name in questions.detail
            if name in entry
        ]
        named.append(
            NamedEntry({**facts, **entry}, Text("{number}. {words}", number=number, words=words))
        )
    return named
