"""Reads a sheet of advertised figures: finds its header, and makes a claim or faults of each row."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import IO, NamedTuple, TypeVar

from webquote.catalog.catalog import Catalog
from webquote.documents.sheet_reader import read_tables
from webquote.documents.tables import (
    MAX_ROWS,
    TOO_MANY_ROWS,
    Row,
    Table,
    Unreadable,
    column_letters,
)
from webquote.marketing.price_check import cells
from webquote.marketing.price_check.cases import Case, read_conditions, usual_start
from webquote.marketing.price_check.figure_names import Figure, parse_figure
from webquote.marketing.price_check.headings import (
    HEADINGS,
    Header,
    count_headings,
    find_header,
    missing_header,
)
from webquote.marketing.price_check.plan_names import PlanNames, Retail
from webquote.marketing.price_check.spelling import compact
from webquote.typed import echoed

_T = TypeVar("_T")
_DITTO = ("〃", "同上")
_FOOTNOTE_MARKS = ("※", "注", "*", "#", "(注")


class Place(NamedTuple):
    """`sheet` is named only where several are checked."""

    sheet: str
    row: int
    columns: dict[str, int]

    def __str__(self) -> str:
        return (f"シート「{self.sheet}」" if self.sheet else "") + f"{self.row}行目"

    def column(self, field: str) -> str:
        return f"{column_letters(self.columns[field])}列（{HEADINGS[field][0]}）"


class RowFault(NamedTuple):
    place: Place
    column: str
    cause: str


class Claim(NamedTuple):
    """One row. A short `name` gives a case for each plan that it fits."""

    place: Place
    name: str
    cases: tuple[Case, ...]
    figure: Figure
    amount: int


class Sheet(NamedTuple):
    """`skipped` says which worksheets were not read, and why."""

    rows: list[Claim | list[RowFault]]
    skipped: list[str]


def read_sheet(file: IO[bytes], catalog: Catalog) -> Sheet:
    """Raises Unreadable."""
    tables = read_tables(file, count_headings)
    found = [(table, find_header(table)) for table in tables]
    headed = [(table, header) for table, header in found if header]
    if not headed:
        raise Unreadable(missing_header(tables))
    bodies = [list(_body(table, header)) for table, header in headed]
    if not any(bodies):
        raise Unreadable("見出しの下に、確認する行がありません。")
    if sum(map(len, bodies)) > MAX_ROWS:
        raise Unreadable(TOO_MANY_ROWS)
    reader = _RowReader(catalog)
    rows = [
        reader.read(
            row, Place(echoed(table.name) * (len(headed) > 1), row.number, header.columns), table
        )
        for (table, header), body in zip(headed, bodies, strict=True)
        for row in body
    ]
    skipped = [
        f"シート「{echoed(table.name)}」は、{'非表示の' if table.hidden else '見出しの行がない'}ため確認していません。"
        for table, header in found
        if not header and (table.rows or table.hidden)
    ]
    return Sheet(rows, skipped)


def _body(table: Table, header: Header) -> Iterator[Row]:
    """The rows below the header, less footnotes and repeated headers, with dittos filled in."""
    above: dict[int, str] = {}
    for row in table.rows[header.position + 1 :]:
        texts = list(row.cells.values())
        is_footnote = len(texts) == 1 and compact(texts[0]).startswith(_FOOTNOTE_MARKS)
        # The lower half of a header that is merged over two rows repeats it too.
        is_header = all(row.cells.get(c) == header.row.cells[c] for c in header.columns.values())
        if (is_footnote and not row.faults) or is_header:
            continue
        above = {
            column: above.get(column, text) if text.strip() in _DITTO else text
            for column, text in row.cells.items()
        }
        yield row._replace(cells=above)


class _RowReader:
    """Sheets repeat their names and dates, so each spelling is read once."""

    def __init__(self, catalog: Catalog) -> None:
        self._names = PlanNames(catalog)
        self._plans = cache(self._plans_named)
        self._figure = cache(parse_figure)
        self._date = cache(cells.read_date)
        self._start = cache(usual_start)
        self._conditions = cache(
            lambda text, tariff: read_conditions(text, catalog, catalog.tariffs[tariff])
        )

    def read(self, row: Row, place: Place, table: Table) -> Claim | list[RowFault]:
        if table.comma_separated and cells.is_split_amount(row.cells, place.columns["amount"]):
            cause = '金額がカンマで2つの列に分かれています。"5,610" のように引用符で囲むか、カンマを除いてください。'
            return [RowFault(place, place.column("amount"), cause)]
        faults: list[RowFault] = []

        def cell(field: str, read: Callable[[str], _T], optional: bool = False) -> _T | None:
            column = place.columns.get(field, -1)
            if text := row.cells.get(column):
                try:
                    return read(text)
                except ValueError as error:
                    cause = f"「{echoed(text.strip())}」：{error}"
            elif column in row.faults or not optional:
                cause = row.faults.get(column, "空欄です。")
            else:
                return None
            faults.append(RowFault(place, place.column(field), cause))
            return None

        plans = cell("plan", self._plans) or []
        applied = cell("date", lambda text: self._date(text, table.epoch))
        figure = cell("figure", self._figure)
        amount = cell("amount", cells.read_amount)
        start = cell("start", lambda text: self._start_on(text, table, applied), optional=True)
        conditions = cell(
            "conditions",
            lambda text: {tariff.id: self._conditions(text, tariff.id) for tariff, _ in plans},
            optional=True,
        )
        if faults or applied is None or figure is None or amount is None:
            return faults
        cases = tuple(
            Case(
                plan.id,
                applied,
                start or self._start(applied),
                conditions[tariff.id] if conditions else (),
            )
            for tariff, plan in plans
        )
        return Claim(place, echoed(row.cells[place.columns["plan"]].strip()), cases, figure, amount)

    def _plans_named(self, name: str) -> Sequence[Retail]:
        if plans := self._names.meaning(name):
            return plans
        similar = self._names.resembling(name)
        raise ValueError(
            "該当するプランがありません。" + (f"近い名前：{'／'.join(similar)}" if similar else "")
        )

    def _start_on(self, text: str, table: Table, applied: date | None) -> date:
        start = self._date(text, table.epoch)
        if applied and start < applied:
            raise ValueError("ご利用開始日は、日付（申込日）以降にしてください。")
        return start
