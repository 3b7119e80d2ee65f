"""The prices that a view quotes from."""

from webquote.catalog.catalog import Catalog
from webquote.catalog.loader import load_catalog
from webquote.pricing import PriceList
from webquote.web.context import current_settings


def current_catalog() -> Catalog:
    return load_catalog(current_settings().tariff_dirs)


def current_prices() -> PriceList:
    return PriceList(current_catalog())
