"""Speaks a language outside a request."""

from contextlib import contextmanager

from webquote.i18n import language


@contextmanager
def speaking(code):
    token = language.set(code)
    try:
        yield
    finally:
        language.reset(token)
