"""Password rules and scrypt hashes."""

import secrets
import threading
import unicodedata
from enum import Enum, auto

from werkzeug.security import check_password_hash, generate_password_hash

SHORTEST = 10
LONGEST = 128
_FEWEST_DISTINCT_CHARACTERS = 5

# Each hash takes 32 MB, so a burst of sign-ins queues instead of exhausting memory.
_hashing = threading.Lock()


class Weakness(Enum):
    LENGTH = auto()
    GUESSABLE = auto()


def weakness(password: str, name: str) -> Weakness | None:
    folded = _normalised(password).casefold()
    if not SHORTEST <= len(folded) <= LONGEST:
        return Weakness.LENGTH
    if folded == name or folded.isdigit() or len(set(folded)) < _FEWEST_DISTINCT_CHARACTERS:
        return Weakness.GUESSABLE
    return None


def hashed(password: str) -> str:
    with _hashing:
        return generate_password_hash(_normalised(password), method="scrypt")


def matches(password: str, password_hash: str | None) -> bool:
    if password_hash is None:
        hashed(secrets.token_hex())  # The same wait, so that timing does not show who exists.
        return False
    with _hashing:
        return check_password_hash(password_hash, _normalised(password))


def _normalised(password: str) -> str:
    """A password typed with the IME left on is still the same password."""
    return unicodedata.normalize("NFKC", password)
