"""`/account`: signing in and passwords."""

from webquote.web.account.views import blueprint

__all__ = ["blueprint"]
