"""Writes CSV that a spreadsheet opens as Japanese text, and never as a formula."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime

Cell = str | int | date | None

_CHUNK = 64 * 1024
# Japanese Excel also takes the full-width signs for the start of a formula.
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－−＠]")
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_chunks(rows: Iterable[Sequence[Cell]]) -> Iterator[bytes]:
    """UTF-8 with a BOM, reading `rows` only as the chunks are taken. Pass amounts as `int`."""
    yield codecs.BOM_UTF8
    buffer = io.StringIO()
    # Quoted text stays one cell in a spreadsheet that splits on semicolons or tabs as well.
    writer = csv.writer(buffer, quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        writer.writerow([_written(cell) for cell in row])
        if buffer.tell() >= _CHUNK:
            yield buffer.getvalue().encode()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode()


def writable(text: str) -> str:
    """Control characters and lone surrogates, which no sheet can hold, become U+FFFD."""
    return _UNWRITABLE.sub("\ufffd", text)


def _written(cell: Cell) -> str | int | None:
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M:%S}"
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, str):
        return ("'" if _FORMULA.match(cell) else "") + writable(cell)
    return cell
