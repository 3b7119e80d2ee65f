"""Reads the text and tables of a served page."""

import re
from html import unescape


def text_of(html):
    """Without tags, and with each run of white space as one space."""
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", html)).split())


def element(html, opening, tag):
    """From the first tag that holds `opening` to the next closing `tag`."""
    start = html.index(opening)
    return html[html.index(">", start) + 1 : html.index(f"</{tag}>", start)]


def rows(html):
    """Each row of the tables in `html`, as the text of its cells."""
    return [
        [text_of(cell) for cell in re.findall(r"<t[hd]\b[^>]*>(.*?)</t[hd]>", row, re.S)]
        for row in re.findall(r"<tr\b.*?</tr>", html, re.S)
    ]


def row(html, table, heading):
    """The cells of the first row that begins with `heading`, in the table labelled `table`."""
    found = rows(element(html, f'aria-label="{table}"', "table"))
    return next(cells[1:] for cells in found if cells[0].startswith(heading))


def figures(html, table, heading):
    """The leading figure of each of that row's cells."""
    return [cell.split()[0] for cell in row(html, table, heading)]
