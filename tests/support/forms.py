"""Reads a page's forms."""

import re
from html import unescape


def fields_of(page):
    """What a browser would send from the page's forms."""
    fields = {}
    for tag in re.findall(r"<input [^>]*name=[^>]*>", page):
        if not re.search('type="(checkbox|radio)"', tag) or " checked" in tag:
            name, value = (re.search(f'{key}="([^"]*)"', tag)[1] for key in ("name", "value"))
            fields.setdefault(name, []).append(unescape(value))
    selected = r'<select [^>]*name="([^"]*)".*?value="([^"]*)" selected'
    return fields | dict(re.findall(selected, page, re.DOTALL))
