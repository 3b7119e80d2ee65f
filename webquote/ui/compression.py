"""Gzip, as a browser takes it."""

import zlib

# In a request's environment: its response's body, if that is compressed already.
GZIPPED = "webquote.gzipped"
_GZIP = 16 + zlib.MAX_WBITS


def gzipped(content: bytes, level: int = zlib.Z_BEST_SPEED) -> bytes:
    return zlib.compress(content, level, wbits=_GZIP)


def unzipped(content: bytes) -> bytes:
    return zlib.decompress(content, wbits=_GZIP)
