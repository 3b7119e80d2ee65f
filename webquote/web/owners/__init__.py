"""The page for building owners."""

from webquote.web.owners.views import blueprint

__all__ = ["blueprint"]
