"""A bounded cache. Its owner is replaced when what it rests on changes, so it is never emptied."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

_T = TypeVar("_T")


class Memo(Generic[_T]):
    """Keeps the `most` values last used. Two threads may both work out one that is missing."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._values: OrderedDict[Hashable, _T] = OrderedDict()
        self._lock = threading.Lock()

    def find(self, key: Hashable) -> _T | None:
        with self._lock:
            if (value := self._values.get(key)) is not None:
                self._values.move_to_end(key)
            return value

    def keep(self, key: Hashable, value: _T) -> _T:
        with self._lock:
            self._values[key] = value
            if len(self._values) > self._most:
                self._values.popitem(last=False)
        return value

    def get(self, key: Hashable, work_out: Callable[[], _T]) -> _T:
        value = self.find(key)
        return self.keep(key, work_out()) if value is None else value
