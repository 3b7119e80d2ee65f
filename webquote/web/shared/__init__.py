"""The customer's link to an issued quote."""

from webquote.web.shared.views import blueprint

__all__ = ["blueprint"]
