"""Writes a table as an XLSX workbook whose text is never a formula."""

import io
import unicodedata
from collections.abc import Sequence
from datetime import date

from webquote.documents.csv_writer import Cell, writable

_WIDEST_COLUMN = 60


def xlsx_bytes(title: str, rows: Sequence[Sequence[Cell]]) -> bytes:
    """The first row is the header. It and the first column stay in view."""
    # Imported here because it is slow to load, and most processes never write a workbook.
    from openpyxl import Workbook
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = title
    widths: dict[int, int] = {}
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if value is None or value == "":
                continue
            cell = sheet.cell(number, column, writable(value) if isinstance(value, str) else value)
            if isinstance(value, str):
                cell.data_type = "s"
                # Keeps it text when someone edits the cell, too.
                cell.quotePrefix = value.startswith(("=", "+", "-", "@"))
            else:
                cell.number_format = "yyyy/mm/dd" if isinstance(value, date) else "#,##0"
            widths[column] = max(widths.get(column, 0), _width(str(value)))
    for heading in sheet[1]:
        heading.font = Font(bold=True)
        heading.fill = PatternFill("solid", fgColor="EAF2FB")
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(width + 4, _WIDEST_COLUMN)
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = sheet.dimensions
    written = io.BytesIO()
    book.save(written)
    return written.getvalue()


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WFA" else 1 for c in text)
