"""Builds sheets and flyers as bytes, and looks inside exported ones."""

import csv
import io
import zipfile
from pathlib import Path

import openpyxl
import typst
from noto_cjk_sans_jp_regular import FONT_PATH

HEADER = ["プラン", "日付", "項目", "税込金額"]


def delimited(rows, encoding="utf-8", delimiter=",") -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding)


def workbook(rows, adjust=lambda book: None) -> bytes:
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    adjust(book)
    written = io.BytesIO()
    book.save(written)
    return written.getvalue()


def rewritten(data: bytes, part: str, change) -> bytes:
    """The workbook with `change` applied to the text of one part."""
    written = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(written, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            text = source.read(name).decode()
            target.writestr(name, change(text) if name == part else text)
    return written.getvalue()


def csv_rows(data: bytes) -> list[list[str]]:
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def worksheet(data: bytes):
    return openpyxl.load_workbook(io.BytesIO(data)).active


def pdf(markup: str) -> bytes:
    """A flyer set from Typst markup."""
    fonts = typst.Fonts(False, False, [str(Path(str(FONT_PATH)).parent)])
    return typst.compile(markup.encode(), font_paths=fonts)
