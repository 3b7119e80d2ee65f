"""The page for business networks."""

from webquote.web.business.views import blueprint

__all__ = ["blueprint"]
