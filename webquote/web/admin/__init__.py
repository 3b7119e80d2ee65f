"""`/admin`: shops and users."""

from webquote.web.admin.views import blueprint

__all__ = ["blueprint"]
