"""The site: `create_app`, and the hooks that every request passes."""

from webquote.web.app import create_app

__all__ = ["create_app"]
