"""Writes a quote, or its refusal, as JSON."""

from datetime import date

from typing_extensions import TypedDict

from webquote.api.campaigns import CampaignJson, campaigns_json
from webquote.catalog.request import Refused
from webquote.catalog.rules import Timing
from webquote.catalog.tariff import NoteKind
from webquote.engine.bills import Bill, Kind, Line
from webquote.i18n import say
from webquote.quoting.price_list import Quote


class LineJson(TypedDict):
    """`amount` is yen before tax, negative for a discount."""

    kind: Kind
    label: str
    amount: int
    taxable: bool
    source: str
    working: str


class BillJson(TypedDict):
    month: str
    tax: int
    total: int
    lines: list[LineJson]


class ExitJson(TypedDict):
    """Cancelling on `date`: the termination lines with their tax, and all that is paid."""

    date: date
    charges: int
    total: int


class UnpricedJson(TypedDict):
    """A charge whose amount is unknown. No total includes it."""

    label: str
    source: str
    timing: Timing


class NoteJson(TypedDict):
    kind: NoteKind
    text: str
    source: str


class DocumentJson(TypedDict):
    title: str
    edition: date


class QuoteJson(TypedDict):
    tariff: str
    edition: date
    documents: list[DocumentJson]
    revised_on: date | None
    choices: dict[str, str]
    bills: list[BillJson]
    total: int
    exits: list[ExitJson]
    unpriced: list[UnpricedJson]
    notes: list[NoteJson]
    campaigns: list[CampaignJson]
    cashback: int


class ErrorJson(TypedDict):
    field: str
    message: str


class ErrorsJson(TypedDict):
    errors: list[ErrorJson]


_DISCLAIMER: NoteJson = {
    "kind": "info",
    "text": "契約約款にもとづく非公式の試算です。提供の可否はご住所によって異なります。",
    "source": "",
}


def quote_json(quote: Quote) -> QuoteJson:
    order, schedule = quote.order, quote.schedule
    notes: list[NoteJson] = [
        {"kind": n.kind, "text": say(n.text), "source": n.source} for n in order.notes
    ]
    return {
        "tariff": order.tariff.id,
        "edition": order.tariff.edition,
        "documents": [{"title": d.title, "edition": d.edition} for d in order.documents],
        "revised_on": order.revised_on,
        "choices": {
            name: str(order.facts[name]) for name in order.tariff.choice if name in order.facts
        },
        "bills": _bills_json(schedule.bills),
        "total": schedule.total,
        "exits": [
            {"date": day, "charges": charges, "total": total}
            for day, charges, total, _, _ in schedule.exits
        ],
        "unpriced": [
            {"label": say(item.label), "source": item.source, "timing": timing}
            for item, timing in order.unpriced
        ],
        "notes": [*notes, _DISCLAIMER],
        "campaigns": campaigns_json(quote.campaigns, len(schedule.bills)),
        "cashback": quote.cashback(len(schedule.bills)),
    }


def _bills_json(bills: tuple[Bill, ...]) -> list[BillJson]:
    written: list[BillJson] = []
    previous = None
    for month, lines, _, tax, total in bills:
        # Months that are alike share their lines, so they are worded once.
        if lines is not previous:
            previous, worded = lines, [_line_json(line) for line in lines]
        written.append({"month": month.iso, "tax": tax, "total": total, "lines": worded})
    return written


def _line_json(line: Line) -> LineJson:
    return {
        "kind": line.kind,
        "label": say(line.item.label),
        "amount": line.amount,
        "taxable": line.item.taxable,
        "source": line.item.source,
        "working": say(line.working),
    }


def errors_json(refusal: Refused) -> ErrorsJson:
    return {
        "errors": [
            {"field": fault.field, "message": say(fault.message)} for fault in refusal.faults
        ]
    }
