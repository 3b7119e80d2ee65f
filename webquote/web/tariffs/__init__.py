"""The price tables."""

from webquote.web.tariffs.views import blueprint

__all__ = ["blueprint"]
