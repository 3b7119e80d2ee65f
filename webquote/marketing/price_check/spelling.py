"""Sets aside the differences in spelling that carry no meaning on a flyer."""

import re

from webquote import typed

# Zero-width marks come along with text pasted from a web page.
_SPACES = r"\s\u200b-\u200f\u2060\ufeff"
_SPACE = re.compile(f"[{_SPACES}]")
_SEPARATORS = re.compile(rf"[{_SPACES}()\[\]{{}}<>「」『』【】〈〉《》〔〕・·:,、\"“”']+")
_LONGEST = 200


def compact(text: str) -> str:
    """NFKC, without spaces."""
    return _SPACE.sub("", typed.normalise(text[:_LONGEST]))


def words(text: str) -> list[str]:
    """What stands between spaces and brackets, in NFKC and lower case."""
    return [word for word in _SEPARATORS.split(typed.normalise(text[:_LONGEST]).lower()) if word]


def squashed(text: str) -> str:
    return "".join(words(text))
