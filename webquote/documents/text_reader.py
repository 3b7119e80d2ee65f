"""Reads the text of a PDF or a text file, told apart by content.

A PDF is read by a process of its own, which can be stopped at a time limit and takes its memory
with it.
"""

import json
import subprocess
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import IO

from webquote.documents.csv_reader import decoded
from webquote.documents.tables import Unreadable

MAX_BYTES = 10 * 1024 * 1024
MAX_PAGES = 20
MAX_CHARACTERS = 20_000
MAX_SECONDS = 10
_TOO_LONG = f"文字が多すぎます。一度に確認できるのは{MAX_CHARACTERS:,}文字までです。分けて確認してください。"

_PROGRAM = Path(__file__).with_name("extract_text.py")
_PASTE = "元の原稿の文章を貼り付けてください。"
_REFUSALS = {
    "pages": f"ページが多すぎます。一度に確認できるのは{MAX_PAGES}ページまでです。",
    "characters": _TOO_LONG,
    "password": f"パスワード付きのPDFです。パスワードを外すか、{_PASTE}",
    "damaged": f"PDFが壊れているか、複雑すぎて読み取れません。書き出し直すか、{_PASTE}",
}
_NOT_TEXT = (
    b"PK\x03\x04",
    b"\xd0\xcf\x11\xe0",
    b"\x89PNG",
    b"\xff\xd8\xff",
    b"GIF8",
    b"\x1f\x8b",
    b"{\\rtf",
)
# One PDF at a time bounds a worker's memory.
_extracting = threading.Lock()


def is_pdf(head: bytes) -> bool:
    return b"%PDF-" in head[:1024]


def read_pages(file: IO[bytes]) -> list[str]:
    """A text file is one page. Raises Unreadable."""
    data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Unreadable(f"ファイルが大きすぎます。{MAX_BYTES >> 20}MBまでにしてください。")
    if data.startswith(_NOT_TEXT):
        raise Unreadable(f"PDFでもテキストでもありません。PDFに書き出すか、{_PASTE}")
    if not is_pdf(data):
        return [decoded(data)]
    pages = _extracted(data)
    if not any(page.strip() for page in pages):
        raise Unreadable(
            f"このPDFには文字の情報がありません。スキャン画像か、文字がアウトライン化されています。{_PASTE}"
        )
    return pages


def hold_to_length(pages: Sequence[str]) -> None:
    """Raises Unreadable."""
    if sum(map(len, pages)) + len(pages) - 1 > MAX_CHARACTERS:
        raise Unreadable(_TOO_LONG)


def _extracted(data: bytes) -> list[str]:
    if not _extracting.acquire(timeout=MAX_SECONDS):
        raise Unreadable("ただいま混み合っています。少し待ってから、もう一度お試しください。")
    try:
        done = subprocess.run(
            [sys.executable, "-P", _PROGRAM, str(MAX_PAGES), str(MAX_CHARACTERS)],
            input=data,
            capture_output=True,
            timeout=MAX_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise Unreadable(
            f"PDFを{MAX_SECONDS}秒以内に読み取れませんでした。ページを減らすか、{_PASTE}"
        ) from None
    finally:
        _extracting.release()
    found: list[str] | str = "damaged" if done.returncode else json.loads(done.stdout)
    if isinstance(found, str):
        raise Unreadable(_REFUSALS[found])
    return found
