"""What is said beside an order's figures."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Literal, NamedTuple

from webquote.catalog.catalog import Catalog
from webquote.catalog.compiler import EstimatedLevy
from webquote.catalog.conditions import ALWAYS, Facts
from webquote.catalog.reports import Basis, Report
from webquote.catalog.request import QuoteRequest
from webquote.catalog.revisions import Revision
from webquote.catalog.tariff import Area, NoteKind, Tariff
from webquote.engine.months import Month
from webquote.engine.words import Text, Words


class Note(NamedTuple):
    kind: NoteKind
    text: Words
    source: str = ""
    topic: Literal["", "area"] = ""


def tariff_notes(catalog: Catalog, tariff: Tariff, facts: Facts, basis: Basis) -> list[Note]:
    return [
        Note(remark.kind, remark.text, remark.source)
        for remark in (*tariff.notes, *catalog.common.notes)
        if remark.applies(facts) and tariff.holds_on(basis, remark.report)
    ]


def assumptions(reports: Sequence[Report]) -> list[Note]:
    return [Note("assumption", report.assumption) for report in reports if report.assumption]


def area_notes(
    catalog: Catalog, tariff: Tariff, request: QuoteRequest, facts: Facts
) -> Iterator[Note]:
    prefecture, city = request.prefecture or (request.city or "")[:2], request.city
    if prefecture not in catalog.prefectures or not (areas := _areas_of(tariff, facts)):
        return
    name = catalog.prefectures[prefecture]
    serving = [a for a in areas if (a.covers(prefecture, city) if city else a.reaches(prefecture))]
    if not serving:
        text = Text(
            "{place}のご指定の地域は提供エリア外です。提供エリアは{area}です。",
            place=name,
            area=areas[0].label,
        )
        yield Note("condition", text, topic="area")
    elif serving[0].cities and not city:
        yield Note(
            "condition", Text("提供エリアは{area}です。", area=serving[0].label), topic="area"
        )
    elif serving[0].is_patchy_in(prefecture):
        yield Note(
            "condition", Text("{place}では一部の地域だけの提供です。", place=name), topic="area"
        )


def _areas_of(tariff: Tariff, facts: Facts) -> list[Area]:
    """Any one of them will do. None means that the order is sold everywhere."""
    if not tariff.areas:
        return []
    if plans := tariff.plans_ordered(facts):
        return [tariff.area[p.area] for p in plans if p.area] if all(p.area for p in plans) else []
    is_regional = all(plan.area for plan in tariff.plans)
    return [a for a in tariff.areas if a.applies(facts) and (is_regional or a.when is not ALWAYS)]


def notes_on_prices(
    request: QuoteRequest,
    tariff: Tariff,
    last: Month,
    revisions: Sequence[tuple[Words, Revision]],
    levies: Sequence[EstimatedLevy],
) -> Iterator[Note]:
    """Where a price is not simply the edition's: revised, estimated, or applied to earlier months."""
    revised: dict[tuple[date, str], dict[Words, None]] = {}
    for label, revision in revisions:
        if not revision.report:
            revised.setdefault((revision.effective, revision.source), {})[label] = None
    for (day, source), labels in revised.items():
        text = Text(
            "{label}は{day}の料金改定を反映しています（{source}）。",
            label=list(labels),
            day=day,
            source=source,
        )
        yield Note("condition", text)
    for levy in levies:
        if last.last > levy.known_through:
            text = Text(
                "{label}のうち{month}より後の分は、直近の額による見込みです。",
                label=levy.label,
                month=Month.of(levy.known_through),
            )
            yield Note("info", text)
    if request.start >= tariff.edition:
        return
    if tariff.documents:
        text = Text(
            "ご利用開始日が約款の版（{edition}）より前のため、それ以前の分もこの版の料金で計算しています。",
            edition=tariff.edition,
        )
    else:
        text = Text(
            "お申し込み当時の工事費や解除料は確認できないため、{month}時点の参考価格で計算しています。実際の額は、これより高いことがあります。",
            month=Month.of(tariff.edition),
        )
    yield Note("condition", text)
