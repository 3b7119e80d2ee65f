"""Reads a sheet by its content, since a file's name often belies its format."""

from typing import IO

from webquote.documents.csv_reader import read_delimited
from webquote.documents.tables import MAX_BYTES, HeadingCount, Table, Unreadable
from webquote.documents.xlsx_reader import read_workbook

_SAVE_AGAIN = "XLSX、CSV、TSVのいずれかで保存し直してください。"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "古いExcel形式（.xls）か、パスワード付きのブックです。パスワードを外し、",
    b"%PDF": "PDFは読み取れません。元の表を",
    b"\x89PNG": "画像は読み取れません。元の表を",
    b"\xff\xd8\xff": "画像は読み取れません。元の表を",
    b"\x1f\x8b": "圧縮されたファイルです。展開してから、",
}


def read_tables(file: IO[bytes], count_headings: HeadingCount) -> list[Table]:
    """Raises Unreadable."""
    data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Unreadable(f"ファイルが大きすぎます。{MAX_BYTES >> 20}MBまでにしてください。")
    for signature, cause in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise Unreadable(cause + _SAVE_AGAIN)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_workbook(data)
    return [read_delimited(data, count_headings)]
