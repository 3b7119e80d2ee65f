"""How a campaign code is written and read."""

import re

from webquote.typed import normalise

LONGEST_CODE = 32
# A Japanese keyboard gives a long vowel mark for the hyphen key.
_SEPARATORS = re.compile(r"[\s\-\u2010-\u2015\u2212\u30fc]")
_CODE = re.compile(r"[A-Z0-9]{3,}")


def code_key(typed: str) -> str:
    """What codes are compared by: width, case, spaces and hyphens do not count."""
    return _SEPARATORS.sub("", normalise(typed)).upper()


def is_code(typed: str) -> bool:
    return len(typed) <= LONGEST_CODE and bool(_CODE.fullmatch(code_key(typed)))
