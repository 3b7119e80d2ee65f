"""The prices that a command quotes from."""

import click

from webquote.catalog.catalog import Catalog
from webquote.catalog.loader import CatalogError, load_catalog
from webquote.commands._store import read_settings
from webquote.pricing import PriceList


def read_catalog() -> Catalog:
    try:
        return load_catalog(read_settings().tariff_dirs)
    except CatalogError as error:
        raise click.ClickException(f"The tariff data has faults.\n{error}") from None


def read_prices() -> PriceList:
    return PriceList(read_catalog())
