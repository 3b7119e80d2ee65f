"""The prices that a view quotes from."""

from flask import Flask, current_app

from webquote.catalog.catalog import Catalog
from webquote.catalog.loader import load_catalog
from webquote.quoting.price_list import PriceList
from webquote.store.prices import PublishedPrices
from webquote.ui.context import current_settings, current_store


def current_catalog() -> Catalog:
    return load_catalog(current_settings().tariff_dirs)


def current_prices() -> PriceList:
    """With what is published. Never raises for the database: it falls back on the last known."""
    return _published().current()


def watch_prices(app: Flask) -> None:
    """For a server to call in each worker, after forking."""
    with app.app_context():
        _published().watch()


def _published() -> PublishedPrices:
    extensions = current_app.extensions
    if "prices" not in extensions:
        embedded = current_settings().database_url is None
        extensions.setdefault(
            "prices", PublishedPrices(current_store(), current_catalog(), embedded=embedded)
        )
    published: PublishedPrices = extensions["prices"]
    return published
