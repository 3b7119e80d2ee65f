"""What a view can ask of the running app."""

from flask import current_app

from webquote.settings import Settings


def current_settings() -> Settings:
    settings: Settings = current_app.extensions["settings"]
    return settings
