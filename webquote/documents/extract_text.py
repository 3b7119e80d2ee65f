"""A program that turns a PDF on standard input into each page's text, as JSON on standard output.

Its arguments are the most pages and characters. It imports nothing of webquote, so that it starts
quickly.
"""

import json
import resource
import sys
from importlib import import_module
from typing import Any

_MOST_MEMORY = 512 * 1024 * 1024
_WRONG_PASSWORD = 4
_DIGITS = frozenset("0123456789０１２３４５６７８９")


def extract(data: bytes, most_pages: int, most_characters: int) -> list[str] | str:
    """The pages, or a word for why there are none."""
    # It has no type information.
    pdfium = import_module("pypdfium2")
    try:
        document = pdfium.PdfDocument(data)
        if len(document) > most_pages:
            return "pages"
        pages = []
        for page in document:
            text = page.get_textpage()
            most_characters -= text.count_chars()
            if most_characters < 0:
                return "characters"
            pages.append(_text_of(text, pdfium.raw.FPDFText_GetUnicode))
            page.close()
    except pdfium.PdfiumError as error:
        return "password" if error.err_code == _WRONG_PASSWORD else "damaged"
    return pages


def _text_of(text: Any, code_at: Any) -> str:
    """A small raised digit is a footnote mark, and gets a ※ so that it cannot join a number."""
    written: list[str] = []
    # The bottom, right and top of the last character of full size.
    last: tuple[float, float, float] | None = None
    in_mark = False
    for index in range(text.count_chars()):
        code = code_at(text, index)
        character = chr(code) if code <= sys.maxunicode else " "
        is_mark = False
        if character.isalnum() or character in ")）":
            left, bottom, right, top = text.get_charbox(index)
            if last and character in _DIGITS:
                height = last[2] - last[0]
                is_raised = last[0] + height * 0.35 < bottom < last[2]
                is_mark = is_raised and top - bottom < height * 0.8 and 0 <= left - last[1] < height
                # Type that is only smaller, as in the next cell of a table, begins no higher.
                is_mark = is_mark and top > last[2] - height * 0.15
                # A number does not shrink part-way, except at a comma.
                is_shrunk = written[-1] in _DIGITS and top - bottom < height * 0.6
                is_mark = is_mark or (is_shrunk and 0 <= left - last[1] < height)
            last = (last[0], right, last[2]) if is_mark and last else (bottom, right, top)
        if is_mark and not in_mark:
            while written and written[-1].isspace():
                written.pop()
            written.append("※")
        elif in_mark and not is_mark:
            written.append(" ")
        in_mark = is_mark
        written.append(character)
    return "".join(written)


if __name__ == "__main__":
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    json.dump(extract(sys.stdin.buffer.read(), int(sys.argv[1]), int(sys.argv[2])), sys.stdout)
