"""The site: `create_app`, and one blueprint for each audience."""

from webquote.web.app import create_app

__all__ = ["create_app"]
