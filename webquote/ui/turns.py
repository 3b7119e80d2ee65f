"""A worker works on a few requests at a time. One that is only waiting gives up its turn."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from webquote.engine.words import Text, Words
from webquote.ui.errors import Refusal

# Enough that a slow query holds up nobody, and few enough to bound memory.
TURNS = 16
LONGEST_QUEUE = 8

_turns = threading.Semaphore(TURNS)
_thread = threading.local()


@contextmanager
def turn() -> Iterator[None]:
    with _turns:
        _thread.has_turn = True
        try:
            yield
        finally:
            _thread.has_turn = False


@contextmanager
def waiting() -> Iterator[None]:
    """Under a server that takes no turns, it does nothing."""
    if has_turn := getattr(_thread, "has_turn", False):
        _turns.release()
    try:
        yield
    finally:
        if has_turn:
            _turns.acquire()


class Queue:
    """For work that takes so much memory that a worker does one piece at a time."""

    def __init__(self, busy: Words) -> None:
        self._busy = busy
        self._places = threading.BoundedSemaphore(LONGEST_QUEUE)
        self._head = threading.Lock()

    def refusal(self) -> Refusal:
        advice = Text("少し待ってから、もう一度お試しください。")
        return Refusal(503, self._busy, advice, retry_after=5)

    @contextmanager
    def place(self) -> Iterator[None]:
        """Answers 503 at once if the queue is full."""
        if not self._places.acquire(blocking=False):
            raise self.refusal()
        try:
            yield
        finally:
            self._places.release()

    @contextmanager
    def head(self) -> Iterator[None]:
        """For one who has a place."""
        with waiting():
            self._head.acquire()
        try:
            yield
        finally:
            # What forms and templates leave in cycles would otherwise pile up.
            gc.collect(1)
            self._head.release()
