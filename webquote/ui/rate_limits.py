"""Rate limits that hold across nodes. Counters are kept under a keyed hash, never an address."""

import hmac
import math
import threading
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import wraps
from ipaddress import IPv6Address, ip_address, ip_network
from typing import ParamSpec, TypeVar

from flask import current_app, request

from webquote import clock
from webquote.engine.words import Text
from webquote.store import StoreUnavailable, rate_counters
from webquote.ui.auth import known_user
from webquote.ui.context import current_store
from webquote.ui.errors import Refusal

_P = ParamSpec("_P")
_R = TypeVar("_R")


def rate_limit(
    name: str, limit: int, per: timedelta = timedelta(minutes=1)
) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Allows each user, or on a public page each address, `limit` calls; then answers 429.

    Views that share a name share the allowance. With the database down, each worker counts alone.
    """

    def decorate(view: Callable[_P, _R]) -> Callable[_P, _R]:
        @wraps(view)
        def limited(*args: _P.args, **kwargs: _P.kwargs) -> _R:
            user = known_user()
            key = counter_key(name, f"user {user.id}" if user else client_network())
            count, closes_at = _hit(key, per)
            if count > limit:
                seconds = seconds_until(closes_at)
                raise Refusal(
                    429,
                    Text("ご利用の回数が上限に達しました"),
                    Text("{seconds}秒ほど待ってから、もう一度お試しください。", seconds=seconds),
                    retry_after=seconds,
                )
            return view(*args, **kwargs)

        return limited

    return decorate


def counter_key(*parts: str) -> str:
    secret: str = current_app.config["SECRET_KEY"]
    return hmac.digest(secret.encode(), ascii(("rate", *parts)).encode(), "sha256").hex()[:32]


def client_network() -> str:
    """The client's address; for IPv6 its /64, all of which one subscriber controls."""
    try:
        address = ip_address(request.remote_addr or "")
    except ValueError:
        return "unknown"
    if isinstance(address, IPv6Address):
        return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False))
    return str(address)


def seconds_until(moment: datetime) -> int:
    return max(1, math.ceil((moment - clock.now()).total_seconds()))


def _hit(key: str, window: timedelta) -> tuple[int, datetime]:
    try:
        with current_store().writing() as session:
            return rate_counters.hit(session, key, window)
    except StoreUnavailable:
        local: _LocalCounters = current_app.extensions.setdefault("rates", _LocalCounters())
        return local.hit(key, window)


class _LocalCounters:
    _MOST_KEYS = 10_000

    def __init__(self) -> None:
        self._counters: dict[str, tuple[int, datetime]] = {}
        self._lock = threading.Lock()

    def hit(self, key: str, window: timedelta) -> tuple[int, datetime]:
        now = clock.now()
        with self._lock:
            count, closes_at = self._counters.pop(key, (0, now))
            counter = (count + 1, closes_at) if closes_at > now else (1, now + window)
            self._counters[key] = counter
            if len(self._counters) > self._MOST_KEYS:
                del self._counters[next(iter(self._counters))]
        return counter
