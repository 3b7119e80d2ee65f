"""Marketing's price matrix and sheet check."""

from webquote.web.audit.views import blueprint

__all__ = ["blueprint"]
