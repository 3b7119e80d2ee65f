"""The application factory."""

from pathlib import Path

from flask import Flask

from webquote.settings import Settings
from webquote.web import blueprints, language

_PACKAGE = Path(__file__).parent.parent
# A wheel carries these folders inside the package; a checkout keeps them beside it.
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent


def create_app(settings: Settings | None = None) -> Flask:
    settings = settings or Settings.from_environment()
    app = Flask("webquote", template_folder=_ASSETS / "templates", static_folder=_ASSETS / "static")
    app.extensions["settings"] = settings
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    language.init_app(app)
    blueprints.init_app(app)
    return app
