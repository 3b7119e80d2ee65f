"""Gives a request's body a deadline, which Granian does not."""

import io
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import IO

from werkzeug.exceptions import RequestTimeout

from webquote.ui.turns import waiting
from webquote.web.logs import CutShort

# For each piece, so that a large upload on a slow line still gets through.
_SECONDS = 15
_PIECE = 64 * 1024


class TimedBody(io.RawIOBase):
    """The server's own read cannot be interrupted, so one of `readers` makes it."""

    def __init__(self, source: IO[bytes], readers: ThreadPoolExecutor) -> None:
        self._source = source
        self._readers = readers
        self.stalled = False

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: bytearray) -> int:  # type: ignore[override]
        if self.stalled:
            raise RequestTimeout
        reading = self._readers.submit(self._source.read, min(len(buffer), _PIECE))
        try:
            with waiting():
                piece = reading.result(_SECONDS)
        except TimeoutError:
            self.stalled = True
            raise RequestTimeout from None
        buffer[: len(piece)] = piece
        return len(piece)


def then_hang_up(answer: Iterable[bytes]) -> Iterator[bytes]:
    """A stalled read ends only with its connection, which Granian drops only if an answer fails."""
    yield from answer
    time.sleep(1)  # What has not yet been sent is dropped too.
    raise CutShort
