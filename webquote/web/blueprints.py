"""Registers the `blueprint` of every package under `webquote.web`."""

import importlib
import pkgutil
from pathlib import Path

from flask import Flask


def init_app(app: Flask) -> None:
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if module.ispkg:
            app.register_blueprint(importlib.import_module(f"webquote.web.{module.name}").blueprint)
