"""Finds a sheet's header row and the column of each field."""

from collections.abc import Sequence
from typing import NamedTuple

from webquote.documents.tables import HEADER_ROWS, Row, Table, Unreadable, column_letters
from webquote.marketing.price_check.spelling import squashed
from webquote.typed import echoed

# The first spelling of each is the one that is shown and exported.
HEADINGS = {
    "plan": ("プラン", "プラン名", "料金プラン", "料金プラン名", "商品名", "plan", "plan name"),
    "date": ("日付", "申込日", "お申し込み日", "申し込み日", "基準日", "掲載日", "適用日", "date"),
    "figure": ("項目", "項目名", "料金項目", "費目", "figure", "item"),
    "amount": (
        "税込金額",
        "金額",
        "掲載金額",
        "表示金額",
        "価格",
        "表示価格",
        "料金",
        "税込",
        "amount",
        "price",
    ),
    "start": ("ご利用開始日", "利用開始日", "start"),
    "conditions": ("条件", "適用条件", "conditions"),
}
REQUIRED = ("plan", "date", "figure", "amount")


class Header(NamedTuple):
    """`position` counts the table's filled rows."""

    position: int
    row: Row
    columns: dict[str, int]


def _plain(heading: str) -> str:
    text = squashed(heading).removesuffix("円").replace("税込み", "税込").strip("*")
    return text.replace("税込", "") or text


_FIELDS = {_plain(name): field for field, names in HEADINGS.items() for name in names}


def count_headings(texts: Sequence[str]) -> int:
    return len({_FIELDS.get(_plain(text)) for text in texts} & set(REQUIRED))


def find_header(table: Table) -> Header | None:
    """None if the table is no price sheet. Raises Unreadable if it is one with a faulty header."""
    nearly = False
    for position, row in enumerate(table.rows[:HEADER_ROWS]):
        count = count_headings(list(row.cells.values()))
        if count == len(REQUIRED):
            return Header(position, row, _columns(table, row))
        nearly = nearly or count == len(REQUIRED) - 1
    if nearly:
        raise Unreadable(missing_header([table]))
    return None


def missing_header(tables: Sequence[Table]) -> str:
    """Why no table has a header, told from the row that comes closest."""
    rows = [(table, row) for table in tables for row in table.rows[:HEADER_ROWS]]
    if not rows:
        return "ファイルに内容がありません。"
    table, row = max(rows, key=lambda entry: count_headings(list(entry[1].cells.values())))
    present = {_FIELDS.get(_plain(text)) for text in row.cells.values()}
    missing = [field for field in REQUIRED if field not in present]
    names = "".join(f"「{HEADINGS[field][0]}」" for field in missing)
    if len(missing) <= 2:
        return f"{_where(table, row)}の見出しに、{names}の列がありません。"
    required = "".join(f"「{HEADINGS[field][0]}」" for field in REQUIRED)
    return (
        f"見出しの行が見つかりません。先頭から{HEADER_ROWS}行以内に{required}を1列ずつ並べてください。"
        "CSVの文字コードは、UTF-8、Shift_JIS（CP932）、UTF-16に対応しています。"
    )


def _columns(table: Table, row: Row) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, text in row.cells.items():
        field = _FIELDS.get(_plain(text))
        if field and columns.setdefault(field, column) != column:
            both = (
                f"{column_letters(c)}列「{echoed(row.cells[c])}」" for c in (columns[field], column)
            )
            raise Unreadable(
                f"{_where(table, row)}の{'と'.join(both)}のどちらが{HEADINGS[field][0]}か決まりません。使わないほうの見出しを変えてください。"
            )
    return columns


def _where(table: Table, row: Row) -> str:
    return (f"シート「{echoed(table.name)}」" if table.name else "") + f"{row.number}行目"
