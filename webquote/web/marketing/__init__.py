"""`/marketing`: campaigns and price revisions."""

from webquote.web.marketing.home import blueprint

__all__ = ["blueprint"]
