import os

import pytest
from jinja2 import FileSystemBytecodeCache

from tests.support.clock import Clock
from webquote import clock
from webquote.settings import Settings
from webquote.web import create_app


@pytest.fixture(autouse=True)
def today(monkeypatch):
    """It is 2026-12-20 in Japan. Move it with `today.set(date)` or `today.advance(minutes=5)`."""
    standing = Clock()
    monkeypatch.setattr(clock, "now", lambda: standing.now)
    return standing


@pytest.fixture(autouse=True)
def data_dir(monkeypatch, tmp_path_factory):
    """Keeps every test, and every command it runs, away from the developer's own data."""
    for name in [name for name in os.environ if name.startswith("WEBQUOTE_")]:
        monkeypatch.delenv(name)
    path = tmp_path_factory.mktemp("data")
    monkeypatch.setenv("WEBQUOTE_DATA_DIR", str(path))
    return path


@pytest.fixture
def settings(data_dir):
    return Settings.from_environment()


@pytest.fixture(scope="session")
def _compiled_templates(tmp_path_factory):
    return FileSystemBytecodeCache(str(tmp_path_factory.mktemp("templates")))


@pytest.fixture
def app(settings, _compiled_templates):
    app = create_app(settings)
    app.testing = True
    app.jinja_env.bytecode_cache = _compiled_templates
    return app


@pytest.fixture
def client(app):
    return app.test_client()
