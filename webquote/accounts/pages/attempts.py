"""Checks a password, with a limit on wrong guesses that holds across nodes."""

import logging
import math
from datetime import timedelta

from webquote.store import passwords, rate_counters
from webquote.store.accounts import User, find_user
from webquote.ui.context import current_store
from webquote.ui.rate_limits import client_network, counter_key, seconds_until

WINDOW = timedelta(minutes=15)
FROM_ONE_ADDRESS = 50
# The tight limit is by address too, so that a stranger cannot cheaply lock a shop out.
AT_ONE_NAME_FROM_ONE_ADDRESS = 5
AT_ONE_NAME = 20

log = logging.getLogger(__name__)


class TooManyAttempts(Exception):
    def __init__(self, seconds: int) -> None:
        self.seconds = seconds
        self.message = f"パスワードの誤りが続いたため、一時的に受け付けを停止しています。{math.ceil(seconds / 60)}分ほど待ってから、もう一度お試しください。"


def authenticate(name: str, password: str) -> User | None:
    address = client_network()
    by_address = counter_key("sign-in from", address)
    by_both = counter_key("sign-in as, from", name, address)
    by_name = counter_key("sign-in as", name)
    _count(
        {by_address: FROM_ONE_ADDRESS, by_both: AT_ONE_NAME_FROM_ONE_ADDRESS, by_name: AT_ONE_NAME}
    )
    with current_store().reading() as session:
        user = find_user(session, name)
    password_hash = user.password_hash if user and user.active else None
    if not passwords.matches(password, password_hash):
        log.info("wrong password", extra={"details": {"user": user and user.id}})
        return None
    with current_store().writing() as session:
        rate_counters.take_back(session, by_address)
        rate_counters.reset(session, by_both)
        rate_counters.take_back(session, by_name)
    return user


def _count(limits: dict[str, int]) -> None:
    """Counts the attempt before it is checked, so that simultaneous guesses get no extra turns."""
    for key, limit in limits.items():
        with current_store().writing() as session:
            count, closes_at = rate_counters.hit(session, key, WINDOW)
        if count == limit + 1:
            log.warning("sign-in attempts limited")
        if count > limit:
            raise TooManyAttempts(seconds_until(closes_at))
