"""What a page's OGP tags say of its address and language."""

from urllib.parse import quote

from flask import Flask, request

from webquote import i18n
from webquote.ui.context import current_settings

_LOCALES = {"ja": "ja_JP", "en": "en_GB"}


def init_app(app: Flask) -> None:
    app.jinja_env.globals.update(
        shared_url=_shared_url, shared_locale=lambda: _LOCALES[i18n.language.get()]
    )


def _shared_url() -> str:
    """With its query, which is the page's state."""
    origin = current_settings().base_url or request.host_url.rstrip("/")
    page = origin + quote(request.script_root + request.path)
    return f"{page}?{request.query_string.decode()}" if request.query_string else page
